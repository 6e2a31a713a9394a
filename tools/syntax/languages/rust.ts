import type { Node } from "web-tree-sitter";
import { type Declaration, field, type ImportedName, type Language, parts, spaced } from "./language.js";

const KINDS: Record<string, string> = {
  function_item: "fn",
  function_signature_item: "fn",
  struct_item: "struct",
  enum_item: "enum",
  union_item: "union",
  trait_item: "trait",
  mod_item: "mod",
  type_item: "type",
  associated_type: "type",
  const_item: "const",
  static_item: "static",
  macro_definition: "macro",
};

export const rust: Language = {
  grammar: "rust",
  extensions: [".rs"],
  indent: "    ",
  declarations,
  imports,
  importExample: "use std::fmt;",
  attribute: "attribute_item",
  docComment: /^\/(\/\/|\*\*)/,
  strings: ["string_literal", "raw_string_literal"],
  prologue: /^(#!|\/[/*]!)/,
  epilogue: /^#\[cfg\(test\)\]\s*mod \w+\s*\{/,
};

function declarations(node: Node): Declaration[] {
  const body = field(node, "body");
  if (node.type === "foreign_mod_item") return parts(body).flatMap(declarations);
  if (node.type === "impl_item") {
    const scope = typeName(field(node, "type"));
    const trait = field(node, "trait");
    return [{ names: [`impl ${trait ? `${typeName(trait)} for ` : ""}${scope}`], kind: "", node, body, scope }];
  }
  const kind = KINDS[node.type];
  const names = [field(node, "name")?.text ?? ""];
  return kind ? [{ names, kind, node, body: kind === "trait" || kind === "mod" ? body : undefined }] : [];
}

/** `Reader` for `&mut io::Reader<'a>`. */
function typeName(type: Node | undefined): string {
  const inner = field(type, "type") ?? field(type, "name");
  return inner ? typeName(inner) : type ? spaced(type) : "";
}

function imports(statement: Node): ImportedName[] {
  if (statement.type === "extern_crate_declaration") return [{ node: statement, statement: spaced(statement) }];
  const tree = statement.type === "use_declaration" ? field(statement, "argument") : undefined;
  if (!tree) return [];
  const visibility = parts(statement).filter((part) => part.type === "visibility_modifier");
  return leaves(tree, [...attributes(statement), ...visibility.map(spaced), "use "].join(" "));
}

/** An import under `#[cfg(…)]` is not the same import as one without. */
function attributes({ previousNamedSibling: before }: Node): string[] {
  return before?.type === "attribute_item" ? [...attributes(before), spaced(before)] : [];
}

function leaves(node: Node, prefix: string): ImportedName[] {
  if (node.type === "use_list") return parts(node).flatMap((part) => leaves(part, prefix));
  const list = field(node, "list");
  if (list) return leaves(list, `${prefix}${field(node, "path")?.text ?? ""}::`);
  const path = `${prefix}${spaced(node)}`;
  const statement = `${path.replace(/::self\b/, "")};`;
  const [, parent, item = ""] = /^(.*::)(.*)$/.exec(path) ?? [];
  // `a::b::c` in the braces of `a::{…}` is no member of a list for `a::b`.
  const listed = node.parent?.type !== "use_list" || parent === prefix;
  return [{ node, statement, list: listed ? parent : undefined, item, order: item === "self" ? "" : item }];
}
