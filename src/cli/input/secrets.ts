import { providerOfKey } from "../../models/endpoints/providers.js";

export const HIDDEN = "••••";
export const SECRET_NAME = /key|(?<!first_)token(?!s)|secret(?!s)|password|authorization|\b(?:env|headers)\b/i;
const AFTER_SECRET_NAME = new RegExp(`((?:${SECRET_NAME.source})[\\w."'-]*[\\s=:]+)(?!unset\\s*$)\\S.*`, "is");
const URL_PASSWORD = /(?<=:\/\/[^\s/:@]*:)[^\s/@]+(?=@)/g;

/** Text without its keys. In a command that changes settings, whatever may be a key counts as one. */
export function hideSecrets(text: string, hide = (_secret: string): string => HIDDEN): string {
  const wary = /^\s*\/(api|settings)\b/i.test(text);
  const hideValue = (all: string, name: string): string => name + hide(all.slice(name.length));
  // A key that is still being typed shows only by how it begins.
  const isKey = (word: string): boolean =>
    looksLikeKey(word) || (wary && (beginsLikeKey(word) || /[a-z\d]{20}/i.test(word)));
  return (wary ? text.replace(AFTER_SECRET_NAME, hideValue) : text)
    .replace(URL_PASSWORD, (password) => hide(password))
    .replace(/\bAQ\.[\w.-]*[\w-]|[\w-]+/g, (word) => (isKey(word) ? hide(word) : word));
}

/** The same with a dot for each character, so that a cursor in the text keeps its place. */
export function maskSecrets(text: string): string {
  return hideSecrets(text, (secret) => secret.replace(/\S/g, "•"));
}

export function looksLikeKey(word: string): boolean {
  return /^[\w.-]{20,}$/.test(word) && beginsLikeKey(word);
}

function beginsLikeKey(word: string): boolean {
  return word.startsWith("sk-") || providerOfKey(word) !== undefined;
}

/** A setting's value as it may be shown. Of a long secret there is enough to tell it from another. */
export function shownValue(key: string, value: unknown): string {
  if (value === undefined) return "unset";
  const shown = masked(key, value);
  return typeof shown === "string" ? shown : JSON.stringify(shown);
}

function masked(key: string, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => masked(key, item));
  if (typeof value === "object" && value !== null) {
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, masked(`${key}.${name}`, item)]));
  }
  if (typeof value !== "string") return value;
  return SECRET_NAME.test(key) ? `${HIDDEN}${value.length >= 20 ? value.slice(-4) : ""}` : hideSecrets(value);
}
