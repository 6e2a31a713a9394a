import type { Node } from "web-tree-sitter";
import { type Declaration, field, type ImportedName, type Language, parts, spaced } from "./language.js";

/** What these hold belongs to the scope around them. */
const TRANSPARENT = /^(block|(if|try)_statement|(elif|else|except|finally)_clause)$/;

export const python: Language = {
  grammar: "python",
  extensions: [".py", ".pyi", ".pyw"],
  indent: "    ",
  offside: true,
  declarations,
  imports,
  importExample: "from os import path",
  strings: ["string"],
  prologue: /^([ru]?["']|#!|#.*coding[:=])/i,
  epilogue: /^if __name__\s*==/,
};

function declarations(node: Node): Declaration[] {
  if (TRANSPARENT.test(node.type)) return parts(node).flatMap(declarations);
  const definition = field(node, "definition") ?? node;
  const names = [field(definition, "name")?.text ?? ""];
  if (definition.type === "function_definition") return [{ names, kind: "def", node }];
  if (definition.type === "class_definition") return [{ names, kind: "class", node, body: field(definition, "body") }];
  const assignment = node.type === "expression_statement" ? node.firstNamedChild : undefined;
  const target = assignment?.type === "assignment" ? field(assignment, "left") : undefined;
  return target?.type === "identifier" ? [{ names: [target.text], kind: "variable", node }] : [];
}

function imports(statement: Node): ImportedName[] {
  if (!/^(future_import|import_from|import)_statement$/.test(statement.type)) return [];
  const names = statement.childrenForFieldName("name");
  if (statement.type === "import_statement")
    return names.map((node) => ({ node, statement: `import ${spaced(node)}` }));
  const list = `from ${field(statement, "module_name")?.text ?? "__future__"} import`;
  if (names.length === 0) return [{ node: statement, statement: `${list} *` }];
  return names.map((node) => ({
    node,
    statement: `${list} ${spaced(node)}`,
    local: (field(node, "alias") ?? node).text,
    list,
  }));
}
