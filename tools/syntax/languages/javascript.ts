import type { Node } from "web-tree-sitter";
import { type Declaration, field, type ImportedName, type Language, parts, spaced } from "./language.js";
import { requires } from "./require.js";

const KINDS: Record<string, string> = {
  function_declaration: "function",
  generator_function_declaration: "function",
  function_signature: "function",
  function_expression: "function",
  generator_function: "function",
  arrow_function: "function",
  class: "class",
  class_declaration: "class",
  abstract_class_declaration: "class",
  interface_declaration: "interface",
  type_alias_declaration: "type",
  enum_declaration: "enum",
  internal_module: "namespace",
  module: "namespace",
  method_definition: "method",
  method_signature: "method",
  abstract_method_signature: "method",
  field_definition: "field",
  public_field_definition: "field",
  property_signature: "field",
};
const WRAPPERS = ["export_statement", "ambient_declaration", "expression_statement"];
const CONTAINERS = ["class", "interface", "namespace"];

export const javascript: Language = {
  grammar: "javascript",
  extensions: [".js", ".mjs", ".jsx"],
  indent: "  ",
  looseMember: /^[\w$]+\.[\w$.]+ *=/m,
  declarations: (statement) => declarations(statement, statement),
  imports,
  importExample: 'import { join } from "node:path";',
  attribute: "decorator",
  docComment: /^\/\*\*/,
  strings: ["string", "template_string"],
  prologue: /^(["']|#!|\/\/\/|\/\/ *@(ts-(no)?check|flow))/,
  epilogue: /^module\.exports\s*=/,
};

/** An `import` statement would stop such a file from loading. */
export const commonjs: Language = {
  ...javascript,
  extensions: [".cjs"],
  imports: requires,
  importExample: 'const { join } = require("node:path");',
};
export const typescript: Language = { ...javascript, grammar: "typescript", extensions: [".ts", ".mts", ".cts"] };
export const tsx: Language = { ...javascript, grammar: "tsx", extensions: [".tsx"] };

function declarations(inner: Node, node: Node): Declaration[] {
  if (WRAPPERS.includes(inner.type)) return parts(inner).flatMap((part) => declarations(part, node));
  if (inner.type === "lexical_declaration" || inner.type === "variable_declaration") {
    return parts(inner)
      .filter((declarator) => field(declarator, "name")?.type === "identifier")
      .map((declarator) => declare(field(declarator, "name")?.text, field(declarator, "value"), node));
  }
  if (inner.type === "assignment_expression") {
    const value = field(inner, "right");
    return value && KINDS[value.type] ? [declare(field(inner, "left")?.text, value, node)] : [];
  }
  const name = field(inner, "name") ?? field(inner, "property");
  return KINDS[inner.type] ? [declare(name?.text, inner, node)] : [];
}

function declare(name: string | undefined, value: Node | undefined, node: Node): Declaration {
  const kind = KINDS[value?.type ?? ""] ?? "variable";
  const body = CONTAINERS.includes(kind) ? field(value, "body") : undefined;
  return { names: [name?.replace(/^["']|["']$/g, "") ?? "default"], kind, node, body };
}

function imports(statement: Node): ImportedName[] {
  if (statement.type !== "import_statement") return requires(statement);
  const source = field(statement, "source");
  if (!source) return [{ node: statement, statement: spaced(statement).replaceAll("'", '"').replace(/;?$/, ";") }];
  const attributes = parts(statement).filter((part) => part.type === "import_attribute");
  const from = [`"${source.text.slice(1, -1)}"`, ...attributes.map(spaced)].join(" ");
  const keyword = statement.children.some((child) => child.type === "type") ? "import type" : "import";
  const clause = parts(statement).find((part) => part.type === "import_clause");
  const names = parts(clause).flatMap((part): ImportedName[] => {
    if (part.type !== "named_imports") {
      const local = (part.lastNamedChild ?? part).text;
      return [{ node: part, statement: `${keyword} ${spaced(part)} from ${from};`, local }];
    }
    return parts(part).map((node) => ({
      node,
      statement: `${keyword} { ${spaced(node)} } from ${from};`.replace(/^import \{ type (?!as |\})/, "import type { "),
      local: node.lastNamedChild?.text,
      list: `${keyword} ${from}`,
      order: field(node, "name")?.text.toLowerCase(),
    }));
  });
  return names.length > 0 ? names : [{ node: statement, statement: `import ${from};` }];
}
