import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "../support/scratch.js";

/** One event's entry in the settings. */
export const on = (matcher, command, rest = {}) => [{ matcher, hooks: [{ type: "command", command, ...rest }] }];

/** A command that prints this JSON. */
export const prints = (json) => `echo '${JSON.stringify(json)}'`;

export const decides = (hookSpecificOutput) => prints({ hookSpecificOutput });

/** A command that keeps the events that it is given. */
export function recorder() {
  const path = join(scratch(), "events.jsonl");
  const lines = () => (existsSync(path) ? readFileSync(path, "utf8").trim().split("\n") : []);
  return { command: `cat >>'${path}'`, events: () => lines().map((line) => JSON.parse(line)) };
}
