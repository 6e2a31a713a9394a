import { parseJson } from "./call.js";

/** How much of an unfinished call is looked at, at either end. */
export const GLIMPSE = 1000;
const WHOLE_STRING = /[{,]\s*"([\w-]+)"\s*:\s*("(?:[^"\\]|\\.)*")/g;

/** A call that the model is still writing. */
export interface PartialCall {
  tool: string;
  /** The parameters that are whole so far. */
  args: Record<string, string>;
  /** About how many characters of the call have come. */
  size: number;
  /** The last of them. */
  tail: string;
}

/** What can be read of a native call whose JSON has not ended. */
export function partialFromJson(tool: string, json: string): PartialCall {
  const pairs = Array.from(json.slice(0, GLIMPSE).matchAll(WHOLE_STRING), ([, name, value = ""]) => [
    name,
    String(parseJson(value) ?? ""),
  ]);
  const tail = json
    .slice(-GLIMPSE)
    .replace(/\\(u[\da-f]{4}|.)/gi, (escaped) => String(parseJson(`"${escaped}"`) ?? ""));
  return { tool, args: Object.fromEntries(pairs), size: json.length, tail };
}
