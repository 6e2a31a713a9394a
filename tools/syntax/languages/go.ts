import type { Node } from "web-tree-sitter";
import { type Declaration, field, type ImportedName, type Language, parts } from "./language.js";

export const go: Language = {
  grammar: "go",
  extensions: [".go"],
  indent: "\t",
  looseMember: /^\s*func\s*\(/m,
  declarations,
  imports,
  importsByLine: true,
  importExample: 'import "fmt"',
  docComment: /^\/[/*]/,
  strings: ["raw_string_literal"],
  prologue: /^package\b/,
};

function declarations(node: Node): Declaration[] {
  const name = field(node, "name")?.text ?? "";
  if (node.type === "function_declaration") return [{ names: [name], kind: "func", node }];
  if (node.type === "method_declaration") {
    const receiver = field(node, "receiver")?.descendantsOfType("type_identifier")[0]?.text ?? "";
    return [{ names: [receiver, name], kind: "func", node }];
  }
  const kind = /^(type|const|var)_declaration$/.exec(node.type)?.[1];
  if (!kind) return [];
  const specs = parts(node).flatMap((part) => (part.type === "var_spec_list" ? parts(part) : part));
  const grouped = node.child(1)?.text.startsWith("(");
  return specs.flatMap((spec) =>
    spec
      .childrenForFieldName("name")
      .filter((identifier) => identifier.isNamed)
      .map((identifier) => ({ names: [identifier.text], kind, node: grouped ? spec : node })),
  );
}

function imports(statement: Node): ImportedName[] {
  if (statement.type !== "import_declaration") return [];
  return statement.descendantsOfType("import_spec").map((node) => {
    const path = field(node, "path")?.text.slice(1, -1) ?? "";
    const alias = field(node, "name")?.text;
    const standard = !path.split("/")[0]?.includes(".");
    return {
      node,
      statement: `import ${alias ? `${alias} ` : ""}"${path}"`,
      // cgo reads the comment above `import "C"`, which must therefore stand alone.
      list: path === "C" ? undefined : "import",
      order: `${standard ? 0 : 1}${path}`,
    };
  });
}
