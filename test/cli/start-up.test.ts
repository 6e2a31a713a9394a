import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { cli } from "../support/cli.js";
import { modelServer } from "../support/model-server.js";
import { scratch } from "../support/scratch.js";

const LOG_IMPORTS = `
  import { appendFileSync } from "node:fs";
  export function load(url, context, next) {
    if (url.startsWith("file:")) appendFileSync(new URL("log", import.meta.url), url + "\\n");
    return next(url, context);
  }`;

const REGISTER = `
  import { register } from "node:module";
  register("./hooks.mjs", import.meta.url);
  process.on("exit", () => console.error(process.moduleLoadList.join()));`;

test.each([
  ["anthropic", "Anthropic/JS", "OpenAI-Organization"],
  ["openai", "OpenAI-Organization", "Anthropic/JS"],
])("a plain answer from %s loads a few files, its own SDK and no other package", async (provider, own, other) => {
  const server = await modelServer(["Hello."]);
  onTestFinished(server.close);
  const probe = scratch({ "hooks.mjs": LOG_IMPORTS, "register.mjs": REGISTER });
  const env = { NODE_OPTIONS: `--import ${pathToFileURL(join(probe, "register.mjs"))}` };
  const { stdout, stderr } = await cli({ config: { provider, base_url: server.url }, env }).run(["-p", "Greet me"]);
  expect(stdout).toBe("Hello.\n");
  expect(stderr).toContain("NativeModule net,");
  expect(stderr).not.toContain("undici");

  const files = readFileSync(join(probe, "log"), "utf8")
    .trim()
    .split("\n")
    .map((url) => fileURLToPath(url));
  const code = files.map((file) => readFileSync(file, "utf8")).join();
  expect(files.filter((file) => file.includes("node_modules"))).toEqual([]);
  expect(files.length).toBeLessThan(20);
  expect([code.includes(own), code.includes(other)]).toEqual([true, false]);
});
