import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileTools } from "../../../tools/files/index.js";
import { call, harness } from "../../support/agent.js";

/** A real agent with the file tools, in a scratch project. */
export function project(files: Record<string, string | Uint8Array> = {}, options: Parameters<typeof harness>[0] = {}) {
  const base = harness({ tools: fileTools, files, ...options });
  const path = (name: string) => join(base.root, name);
  const use = async (tool: string, args = {}) => (await base.step(call(tool, args)))[0];
  return {
    ...base,
    path,
    use,
    text: (name: string) => readFileSync(path(name), "utf8"),
    bytes: (name: string) => readFileSync(path(name)),
    write: (name: string, content: string | Uint8Array) => writeFileSync(path(name), content),
  };
}

export const numbered = (count: number, from = 1) =>
  Array.from({ length: count }, (_, index) => `line ${index + from}\n`).join("");

/** Edits a file that holds `before`. */
export async function edit(before: string, args: Record<string, unknown>) {
  const { use, text } = project({ "a.txt": before });
  const result = await use("edit_file", { name: "a.txt", ...args });
  return { ...result, after: text("a.txt") };
}
