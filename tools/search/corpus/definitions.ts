const NAME = String.raw`([\p{L}_][\p{L}\p{N}_]*)`;
const OWNER = String.raw`[$*]?(?:[\w$]+(?:\.|::?))*`;
const MODIFIERS = String.raw`^\s*(?!import\b)(?:(?:@\w+|pub\(\w+\)|template\s*<[^>]*>|[a-z]+)\s+){0,5}?`;
const TYPE =
  "class|interface|struct|enum|union|trait|protocol|object|record|type|typealias|newtype|data|defmodule|module";
const AFTER_TYPE = "extends|implements|permits|with|struct|interface|func|final|private|internal|where|do|[a-z]";
const FUNCTION = String.raw`function\*?|func|fun|fn|defp?|defmacrop?|sub|proc|macro_rules!`;
const VARIABLE = "const|let|var|val|static|local";

/** The shapes that most languages share. A grammar for each would be exact, at many times the indexing time. */
const SHAPES = [
  // class Name, but not the C declaration `struct name variable`
  String.raw`${MODIFIERS}(?:${TYPE})\s+(?:class\s+|[A-Z]+_[A-Z_]+\s+)?${OWNER}${NAME}(?=\s*(?:$|[{(<:=[@#/])|\s+(?:${AFTER_TYPE})\b)`,
  String.raw`^(?:pub\S*\s+struct\s+|typedef\s[^(]*[\s*]|\}\s*)${NAME};`,
  // def name, func (receiver) Name, fun <T> name
  String.raw`${MODIFIERS}(?:${FUNCTION})\s+(?:\([^)]*\)\s*|<[^>]*>\s*)?${OWNER}${NAME}(?=[?!]?\s*(?:$|[(<[{:=,]|do\b))`,
  String.raw`^(?:[a-z]+\s+){0,2}(?:${VARIABLE})\s+\$?${NAME}\s*[:=]`,
  String.raw`^#\s*define\s+${NAME}`,
  // At the margin: name = value, name: Type = value, name :: Signature
  String.raw`^${OWNER}${NAME}\s*(?:=(?!=)|::(?:\s|$)|:[^=]+=\s)`,
  // Type name(parameters), which a call or a prototype would end with a semicolon
  String.raw`^\s*(?!(?:return|else|new|throw|await|yield|case|if|for|while|assert|go|defer|raise|with|elif|not|and|or)\b)(?:[\w:<][\w:<>,.?[\]]*[\s*&]+){1,8}${OWNER}${NAME}\([^;]*(?:[{(,]|\)(?:\s*const|\s+throws\s[\w\s,]+)?)\s*$`,
  // At the margin, below its return type: name(Type parameter
  String.raw`^${OWNER}${NAME}\(\w+[\s*&]+\w[^;=]*$`,
  // name(parameters) {
  String.raw`^\s*(?!(?:if|for|while|switch|catch|function)\b)${NAME}\([^()"']*\)(?::[^=;]+)?\s*\{\s*$`,
  // name = function, name: (parameters) =>
  String.raw`^\s*${OWNER}${NAME}\s*[:=]\s*(?:async\s+)?(?:function\b|\([^()]*\)\s*=>\s*\{)`,
].map((shape) => new RegExp(shape, "u"));

/** Bounds the time that the patterns can take. */
const LONGEST_LINE = 240;

/** The name that a line of code defines, if it seems to define one. */
export function definedName(line: string): string | undefined {
  if (/^\s*(?:$|[/*)\]]|\}\W*$|# |--)/.test(line)) return undefined;
  const head = line.slice(0, LONGEST_LINE);
  for (const shape of SHAPES) {
    const name = shape.exec(head)?.[1];
    if (name) return name;
  }
  return undefined;
}
