import * as z from "zod";
import { schemaAt } from "./schema.js";
import { pathOf } from "./tree.js";

/**
 * Converts what a user typed to the type of `key`; `unset` gives undefined. Text that does not convert is returned as
 * it is, for the store to refuse with the reason.
 */
export function parseSetting(key: string, typed: string): unknown {
  const text = typed.trim();
  if (text === "" || /^(unset|null)$/i.test(text)) return undefined;
  const schema = schemaAt(pathOf(key));
  if (schema instanceof z.ZodString || schema instanceof z.ZodURL) return text;
  if (schema instanceof z.ZodEnum) return text.toLowerCase();
  if (schema instanceof z.ZodBoolean) {
    if (/^(true|on|yes|1)$/i.test(text)) return true;
    return /^(false|off|no|0)$/i.test(text) ? false : text;
  }
  if (schema instanceof z.ZodNumber) return Number.isNaN(Number(text)) ? text : Number(text);
  if (schema instanceof z.ZodArray && !text.startsWith("[")) {
    // A comma inside braces belongs to a glob.
    return text.split(/\s*,\s*(?![^{]*\})/).filter(Boolean);
  }
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
