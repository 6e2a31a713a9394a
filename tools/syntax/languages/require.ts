import type { Node } from "web-tree-sitter";
import { field, type ImportedName, parts, spaced } from "./language.js";

/** The names that a statement takes from CommonJS modules, if that is all it does. */
export function requires(statement: Node): ImportedName[] {
  if (statement.type === "expression_statement") {
    const source = sourceOf(parts(statement)[0]);
    return source ? [{ node: statement, statement: `${source};`, form: "require" }] : [];
  }
  if (statement.type !== "lexical_declaration" && statement.type !== "variable_declaration") return [];
  const declared = parts(statement).map(declaredBy);
  return declared.every((names) => names.length > 0) ? declared.flat() : [];
}

function declaredBy(declarator: Node): ImportedName[] {
  const [target, source] = [field(declarator, "name"), sourceOf(field(declarator, "value"))];
  if (!target || !source) return [];
  const members = target.type === "object_pattern" ? parts(target) : [];
  // With a rest or a default among them, the names cannot come and go one by one.
  if (members.length === 0 || !members.every(localOf)) {
    return [
      { node: declarator, statement: `const ${spaced(target)} = ${source};`, local: target.text, form: "require" },
    ];
  }
  return members.map((node) => ({
    node,
    statement: `const { ${spaced(node).replace(/ ?: ?/, ": ")} } = ${source};`,
    local: localOf(node),
    list: source,
    order: node.text.toLowerCase(),
    form: "require",
  }));
}

function localOf(member: Node): string | undefined {
  const local = member.type === "pair_pattern" ? field(member, "value") : member;
  return /^(identifier|shorthand_property_identifier_pattern)$/.test(local?.type ?? "") ? local?.text : undefined;
}

/** `require("m")` or `require("m").member`, always spelled the same way. */
function sourceOf(value: Node | undefined): string | undefined {
  if (value?.type === "member_expression") {
    const module = sourceOf(field(value, "object"));
    return module && `${module}.${field(value, "property")?.text}`;
  }
  if (value?.type !== "call_expression" || field(value, "function")?.text !== "require") return undefined;
  const [name] = parts(field(value, "arguments"));
  return name?.type === "string" ? `require("${name.text.slice(1, -1)}")` : undefined;
}
