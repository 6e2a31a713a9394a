// Run by .ci/smoke in a project that has installed only the package. It reaches the parts that need a file or a
// package besides the bundle, and imports the packages that the manual's examples do.
import assert from "node:assert/strict";
import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Anthropic from "@anthropic-ai/sdk";
import { builtInTools, Jeeves, manualTools, ScriptedModel } from "jeevescli";
import OpenAI from "openai";

const cwd = mkdtempSync("project-");
const unused = { apiKey: "none", baseURL: "http://127.0.0.1" };
for (const client of [new Anthropic(unused), new OpenAI(unused)]) await new Jeeves({ client, model: "m", cwd }).close();

const agent = new Jeeves({ client: new ScriptedModel([]), tools: [...builtInTools, ...manualTools], cwd });
async function expectResult(tool: string, args: Record<string, unknown>, expected: RegExp): Promise<void> {
  const { status, text } = await agent.invoke(tool, args);
  assert.equal(status, "ok", text);
  assert.match(text, expected);
}

const SOURCES = {
  "a.go": "package a\nfunc greet() {}",
  "A.java": "class greet {}",
  "a.js": "function greet() {}",
  "a.py": "def greet(): pass",
  "a.rs": "fn greet() {}",
  "a.ts": "function greet(): void {}",
  "a.tsx": "function greet() { return <p />; }",
};
for (const [name, text] of Object.entries(SOURCES)) {
  writeFileSync(join(cwd, name), `${text}\n`);
  await expectResult("outline", { name }, /greet/);
}
await expectResult("terminal", { command: "echo $((6 * 7))" }, /42/);
await expectResult("manual", {}, /README\.md.*docs\//s);
await agent.close();
