import { withheldVariables } from "../../src/permissions/environment.js";
import type { ToolResult } from "../../src/toolkit/tool.js";
import { say } from "./words.js";

const ABOUT_KEYS =
  /api.?key|\bkey\b.*\b(?:missing|not set|required)|missing\b.*\bkey\b|\b401\b|unauthori[sz]ed|authenticat|credential/i;

/** Tells the model of keys that the user has set and the command did not get, when it seems to have wanted them. */
export function withheldKeysNote(
  command: string,
  { text, failed }: ToolResult,
  environment: Readonly<Record<string, string>>,
): string | undefined {
  const withheld = withheldVariables(environment);
  if (withheld.length === 0) return undefined;
  // A file that merely holds a key's name is often printed by a command that succeeds.
  const lines = text.split("\n").filter((line) => failed || /skip|not set|unset|missing|undefined/i.test(line));
  const words = new Set([command, ...lines].join(" ").split(/\W+/));
  const named = withheld.filter((name) => words.has(name));
  const names = named.length === 0 && failed && ABOUT_KEYS.test(text) ? withheld : named;
  return names.length > 0 ? say("withheld", { names: names.join(", "), list: JSON.stringify(names) }) : undefined;
}
