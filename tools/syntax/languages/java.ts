import type { Node } from "web-tree-sitter";
import { type Declaration, field, type ImportedName, isComment, type Language, parts, spaced } from "./language.js";

const TYPE = /^(class|interface|enum|record|annotation)(?:_type)?_declaration$/;
const METHOD = /^(method|(compact_)?constructor|annotation_type_element)_declaration$/;

export const java: Language = {
  grammar: "java",
  extensions: [".java"],
  indent: "    ",
  declarations,
  imports,
  importExample: "import java.util.List;",
  docComment: /^\/\*\*/,
  // A text block is stripped of its margin, so it may move with the code.
  strings: [],
  prologue: /^(@.*\s+)*package\b/,
};

function declarations(node: Node): Declaration[] {
  if (node.type === "enum_body_declarations") return parts(node).flatMap(declarations);
  const names = [field(node, "name")?.text ?? ""];
  const kind = TYPE.exec(node.type)?.[1];
  if (kind) return [{ names, kind, node, body: field(node, "body"), semicolonAt: openEnd(field(node, "body")) }];
  if (METHOD.test(node.type)) return [{ names, kind: "method", node }];
  return node
    .childrenForFieldName("declarator")
    .map((declarator) => ({ names: [field(declarator, "name")?.text ?? ""], kind: "field", node }));
}

/** The end of an enum's constants, if no semicolon follows them yet. */
function openEnd(body: Node | undefined): number | undefined {
  if (body?.type !== "enum_body") return undefined;
  const last = body.children.findLast((child) => child.type !== "}" && !isComment(child));
  return last?.type === "enum_body_declarations" ? undefined : last?.endIndex;
}

function imports(node: Node): ImportedName[] {
  if (node.type !== "import_declaration") return [];
  const statement = spaced(node).replace(/ ?([.;]) ?/g, "$1");
  // Static imports of one name from two classes are overloads.
  const local = statement.startsWith("import static ") ? undefined : /(\w+);$/.exec(statement)?.[1];
  return [{ node, statement, local }];
}
