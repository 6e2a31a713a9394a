import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { cli, JEEVES } from "../support/cli.js";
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
  expect(stderr).not.toMatch(/undici|NativeModule (crypto|child_process),/);

  const files = readFileSync(join(probe, "log"), "utf8")
    .trim()
    .split("\n")
    .map((url) => fileURLToPath(url));
  const bodies = files.map((file) => file.replace(/\.js$/, ".cjs")).filter(existsSync);
  const code = [...files, ...bodies].map((file) => readFileSync(file, "utf8")).join();
  expect(files.filter((file) => file.includes("node_modules"))).toEqual([]);
  expect(files.length).toBeLessThan(12);
  expect([code.includes(own), code.includes(other)]).toEqual([true, false]);
});

test("a precompiled chunk has set all that it exports by the time it has loaded", () => {
  const shells = readdirSync("dist").flatMap((name) => (name.endsWith(".cjs") ? name.replace(/cjs$/, "js") : []));
  const program = `
    for (const name of ${JSON.stringify(shells)})
      console.log(Object.values(await import("./" + name)).includes(undefined));`;
  const options = { cwd: "dist", env: cli().env, encoding: "utf8" } as const;
  expect(spawnSync(process.execPath, ["--input-type=module", "-e", program], options).stdout).toMatch(
    /^(false\n){4,}$/,
  );
});

/** Reports on stderr whether V8 took each piece of bytecode. */
const WATCH_BYTECODE = `
  const vm = require("node:vm");
  vm.Script = class extends vm.Script {
    constructor(source, options) {
      super(source, options);
      console.error(this.cachedDataRejected ? "rejected" : "taken");
    }
  };`;

test.each([
  ["the Node that built it runs the build's bytecode", [], "", "taken\ntaken\n"],
  ["other V8 flags compile the source instead", ["--no-opt"], "", "rejected\nrejected\n"],
  ["another Node loads the source", [], 'Object.defineProperty(process, "version", { value: "v99.0.0" });', ""],
])("%s", (_, flags, disguise, report) => {
  const probe = join(scratch({ "probe.cjs": WATCH_BYTECODE + disguise }), "probe.cjs");
  const { cwd, env } = cli();
  const args = [...flags, "--require", probe, JEEVES, "--version"];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd, env, encoding: "utf8" });
  expect(stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  expect(stderr).toBe(report);
});
