import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { call } from "./support/agent.js";
import { modelServer } from "./support/model-server.js";
import { scratch } from "./support/scratch.js";

async function runExample(name: string, env = {}, cwd = scratch()) {
  return (await promisify(execFile)(process.execPath, [resolve("examples", name)], { cwd, env })).stdout;
}

test("assistant.js writes its haiku through an SDK client", async () => {
  const write = call("set_file", { name: "haiku.txt", content: "Noon light\n" });
  const server = await modelServer([call("clock"), write, "Written."]);
  onTestFinished(() => server.close());
  const cwd = scratch();
  const output = await runExample(
    "assistant.js",
    { ANTHROPIC_API_KEY: "dummy", ANTHROPIC_BASE_URL: server.origin },
    cwd,
  );
  expect(output).toMatch(/Written\.\nanswered in 3 steps\n$/);
  expect(readFileSync(join(cwd, "haiku.txt"), "utf8")).toBe("Noon light\n");
});

test("define-tool.js keeps its list and refuses the moon", async () => {
  expect(await runExample("define-tool.js")).toBe(
    "ok: Ordered eggs.\nfailed: The moon is not for sale. Order something else.\nShopping list: 6 eggs\n",
  );
});

test("snapshots.js answers from restored notes", async () => {
  expect(await runExample("snapshots.js")).toBe("It is port 8080.\nFind the server's port.\n");
});

test("flows.js goes on from its best branch, and is the example in the docs", async () => {
  expect(await runExample("flows.js")).toBe(
    "Does it leak? Entries never expire, so memory grows.\nGive entries a lifetime, and cap their number. DONE\n",
  );
  expect(readFileSync("docs/flows.md", "utf8")).toContain(readFileSync("examples/flows.js", "utf8"));
});
