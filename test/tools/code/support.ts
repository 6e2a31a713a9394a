import { readFileSync } from "node:fs";
import { join } from "node:path";
import { codeTools } from "../../../tools/code/index.js";
import { fileTools } from "../../../tools/files/index.js";
import { call, harness } from "../../support/agent.js";

/** An agent with the file and code tools, and a project of one file. */
export function project(name: string, content: string | Uint8Array | undefined, options = {}) {
  const made = harness({
    tools: [...fileTools, ...codeTools],
    files: content === undefined ? {} : { [name]: content },
    ...options,
  });
  const use = async (tool: string, args = {}) => (await made.step(call(tool, { name, ...args })))[0];
  return { ...made, use, read: (encoding: BufferEncoding = "utf8") => readFileSync(join(made.root, name), encoding) };
}
