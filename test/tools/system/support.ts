import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { systemTools } from "../../../tools/system/index.js";
import { call, harness } from "../../support/agent.js";
import { scratch } from "../../support/scratch.js";

/** A folder of shell scripts that stand in for programs, and record how they are run. */
export function standIns(scripts: Record<string, string>) {
  const log = join(scratch(), "log");
  const record = (name: string) =>
    `line=${name}; for word; do line="$line|$word"; done; printf '%s\\n' "$line" >>'${log}'`;
  const bin = scratch(
    Object.fromEntries(Object.entries(scripts).map(([name, body]) => [name, `#!/bin/sh\n${record(name)}\n${body}\n`])),
  );
  for (const name of Object.keys(scripts)) chmodSync(join(bin, name), 0o755);
  return { bin, runs: () => (existsSync(log) ? readFileSync(log, "utf8").trimEnd().split("\n") : []) };
}

/** An agent on a machine that has only these programs, and a user who gives one answer to every approval. */
export function machine(scripts: Record<string, string>, { variables = {}, answer = true, ...options } = {}) {
  const { bin, runs } = standIns(scripts);
  const asked = [];
  const made = harness({
    tools: systemTools,
    environment: { PATH: bin, HOME: scratch(), XDG_DATA_DIRS: scratch(), ...variables },
    permissions: { approve: (request) => asked.push(request) > 0 && answer },
    ...options,
  });
  return { ...made, runs, asked, use: async (tool: string, args = {}) => (await made.step(call(tool, args)))[0] };
}
