import { HIDDEN, hideSecrets, SECRET_NAME } from "../input/secrets.js";

/** A shorter value is a placeholder or a switch, and hiding it would garble the text. */
const SHORTEST = 4;
/** Messages get cut, so a piece of a secret is hidden too, from this length. */
const PIECE = 10;
const URLS = /\b[a-z][a-z\d+]*:\/\/[^\s"'<>]+/gi;
const VARIABLES = /\$\{(?:env:)?(\w+)(?::-([^}]*))?\}/g;
const SECRET_VARIABLE = /(^|_)(API_?)?(KEY|TOKEN|SECRET|PASSWORD|PASSWD|CREDENTIALS?)(_|$)/i;
const SCHEME = /^(?:Bearer|Basic|Token) +/i;
/** What only a secret looks like: a credential after its scheme, a JSON Web Token, or a long run of random letters. */
const TOKEN_SHAPES = /(?<=\b(?:Bearer|Basic) )[\w.~+/=-]{8,}|\beyJ[\w.-]{20,}|(?=[a-z]*\d)[a-z\d]{24,}/gi;

/** The text without `secrets`, the private parts of its URLs, or anything that looks like a key. */
export function redact(text: string, secrets: readonly string[]): string {
  const hidden = new Array<boolean>(text.length).fill(false);
  const known = [...secrets, ...(text.match(URLS) ?? []).flatMap(privatePartsOf)];
  for (const piece of new Set(known.flatMap(spellingsOf).flatMap(piecesOf))) {
    for (let at = text.indexOf(piece); at >= 0; at = text.indexOf(piece, at + 1))
      hidden.fill(true, at, at + piece.length);
  }
  const kept = hidden.map((isHidden, at) => (isHidden ? (hidden[at - 1] ? "" : HIDDEN) : text[at])).join("");
  return hideSecrets(kept).replace(TOKEN_SHAPES, HIDDEN);
}

/** The secrets in settings and in the environment: values under a secret's name, and the private parts of URLs. */
export function secretsIn(settings: unknown, env: NodeJS.ProcessEnv): string[] {
  const walk = (value: unknown, isSecret: boolean): string[] => {
    if (typeof value === "object" && value !== null) {
      return Object.entries(value).flatMap(([name, item]) => walk(item, isSecret || isSecretName(name)));
    }
    if (typeof value !== "string" && typeof value !== "number") return [];
    const text = String(value).replace(VARIABLES, (_, name: string, fallback = "") => env[name] || fallback);
    return isSecret ? textsIn(text) : (text.match(URLS) ?? []).flatMap(privatePartsOf);
  };
  const variables = Object.entries(env).filter(([name]) => SECRET_VARIABLE.test(name) || /_(URL|PROXY)$/i.test(name));
  return [...walk(settings, false), ...variables.flatMap(([name, value]) => walk(value, SECRET_VARIABLE.test(name)))];
}

/** Most of what a server has under `env` is harmless, such as a PATH. Only that server's messages are kept free of it. */
function isSecretName(name: string): boolean {
  return name !== "env" && SECRET_NAME.test(name);
}

/** Every text in a nested list, whole and as the values that it carries: `Bearer VALUE`, `--name=VALUE`, a URL's. */
export function textsIn(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(textsIn);
  if (typeof value !== "string") return [];
  const text = value.trim().replace(SCHEME, "");
  const assigned = Array.from(text.matchAll(/[=:] ?([^\s;&/]+)/g), ([, part = ""]) => part);
  return text.match(URLS)?.[0] === text ? privatePartsOf(text) : [text, ...assigned];
}

/** A URL's user and password, its query's values, and the steps of its path that are more than plain words. */
function privatePartsOf(url: string): string[] {
  const [, login = "", path = "", query = ""] = /\/\/(?:([^?#]*)@)?[^/?#]*([^?#]*)(.*)/.exec(url) ?? [];
  const values = query.split(/[?&#]/).map((pair) => pair.slice(pair.indexOf("=") + 1));
  const steps = path.split("/").filter((step) => step.length >= 12 || (step.length >= 8 && /\d/.test(step)));
  return [...login.split(":"), Buffer.from(decoded(login)).toString("base64"), ...values, ...steps];
}

function spellingsOf(secret: string): string[] {
  if (secret.length < SHORTEST) return [];
  return [secret, decoded(secret), encodeURIComponent(secret.toWellFormed()), JSON.stringify(secret).slice(1, -1)];
}

function piecesOf(secret: string): string[] {
  return Array.from({ length: Math.max(1, secret.length - PIECE + 1) }, (_, at) => secret.slice(at, at + PIECE));
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
