// biome-ignore-all lint/suspicious/noControlCharactersInRegex: these are the keys that a terminal acts on

import type { Writable } from "node:stream";

/** Does for a pipe what a terminal does with Enter, ^C, ^\ and ^D. */
export function typeInto(input: Writable, keys: string, signal: (name: NodeJS.Signals) => void): void {
  for (const part of keys.split(/([\x03\x04\x1c])/)) {
    if (part === "\x03") signal("SIGINT");
    else if (part === "\x1c") signal("SIGQUIT");
    else if (!input.writable) continue;
    else if (part === "\x04") input.write("", () => input.destroy());
    else input.write(part.replaceAll("\r", "\n"));
  }
}
