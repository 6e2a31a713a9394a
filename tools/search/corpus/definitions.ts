const NAME = String.raw`([\p{L}_][\p{L}\p{N}_]*)`;
const OWNER = String.raw`[$*]?(?:[\w$]+(?:\.|::?))*`;
/** Two levels deep. */
const GENERICS = "<(?:[^<>]|<[^<>]*>)*>";
const MODIFIER = String.raw`(?:@\w+|pub)\([^()]*\)|@\w+|template\s*${GENERICS}|[a-z]+(?:\[\w+\])?|"C"`;
const MODIFIERS = String.raw`^\s*(?!import\b)(?:module\.exports\s*=\s*)?(?:(?:${MODIFIER})\s+){0,5}?`;
const TYPE =
  "class|@?interface|struct|enum|union|trait|protocol|actor|mixin|object|record|message|type|typealias|newtype|data|defmodule|defprotocol|module|mod";
const AFTER_TYPE = "extends|implements|permits|with|on|struct|interface|func|final|private|internal|where|do|[a-z]";
const FUNCTION = String.raw`function\*?|func|fun|fn|def(?:p|n-?|macrop?|guardp?|delegate)?|sub|proc|macro_rules!`;
const VARIABLE = "const|let|var|val|static|local";

/** The shapes that most languages share. A grammar for each would be exact, at many times the indexing time. */
const SHAPES = [
  // class Constraint a => Name a
  String.raw`^class\s[^={]+=>\s*${NAME}`,
  // class Name, but not the C declaration `struct name variable`
  String.raw`${MODIFIERS}(?:${TYPE})\s+(?:class\s+|[A-Z]+_[A-Z_]+\s+)?${OWNER}${NAME}(?=\s*(?:$|[{(<:=[@#/])|\s+(?:${AFTER_TYPE})\b)`,
  String.raw`^(?:pub\S*\s+struct\s+|typedef\s[^(]*[\s*]|\}\s*)${NAME};`,
  // type Name string, typedef int (*Name)(int), using Name = Other, CREATE TABLE name
  String.raw`^(?:type\s+|typedef\s[^(]*\(\*|using\s+(?=\w+\s*=)|CREATE\s+(?:OR REPLACE\s+)?(?:TABLE|VIEW|FUNCTION)\s+(?:IF NOT EXISTS\s+)?${OWNER})${NAME}(?=[\s()]\s*\S)`,
  // def name, func (receiver) Name, fun <T> name
  String.raw`${MODIFIERS}(?:${FUNCTION})\s+(?:\([^)]*\)\s*|${GENERICS}\s*)?${OWNER}${NAME}(?=[?!]?\s*(?:$|[(<[{:=,#]|do\b))`,
  String.raw`^\(def\w*-?\s+${NAME}`,
  String.raw`^(?:[a-z]+\s+){0,2}(?:${VARIABLE})\s+\$?${NAME}\s*[:=]`,
  // At any depth: const name = (parameters) =>, const Name = struct {
  String.raw`^\s*(?:pub\s+)?const\s+${NAME}\s*=\s*(?:(?:async\s+)?\([^()]*\)(?::[^=]+)?\s*=>|function\b|(?:struct|enum|union)\s*[({])`,
  String.raw`^#\s*define\s+${NAME}`,
  // At the margin: name = value, name: Type = value, name :: Signature
  String.raw`^${OWNER}${NAME}\s*(?:=(?!=)|::(?:\s|$)|:[^=]+=\s)`,
  // Type name(parameters), which a call or a prototype would end with a semicolon
  String.raw`^\s*(?!(?:return|else|new|throw|await|yield|case|if|for|while|assert|go|defer|raise|with|elif|not|and|or)\b)(?:[\w:<][\w:<>,.?[\]]*[\s*&]+){1,8}${OWNER}${NAME}(?:<[\w\s,]+>)?\([^;]*(?:[{(,]|\)(?:\s*const|\s+(?:throws|where)\s[\w\s,:]+)?)\s*$`,
  // A member that states its visibility: public int Name(int a);, public int Name { get; }, public int Name => 1
  String.raw`^\s*(?:public|protected|internal|private)\s+(?:[\w<][\w<>,.?[\]]*\s+){1,8}${NAME}(?=(?:<[\w\s,]+>)?\(|\s*(?:=>|\{\s*get\b))`,
  // At the margin, below its return type: name(Type parameter
  String.raw`^${OWNER}${NAME}\(\w+[\s*&]+\w[^;=]*$`,
  // name(parameters) {
  String.raw`^\s*(?!(?:if|for|while|switch|catch|function)\b)${NAME}(?:${GENERICS})?\([^()"']*\)(?::[^=;]+)?\s*\{\s*$`,
  String.raw`^${NAME}\s+\(\)\s*\{`,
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
