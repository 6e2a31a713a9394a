import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { builtInTools, Jeeves, ScriptedModel } from "../../dist/index.js";
import { PAGES, samplesIn } from "./pages.js";
import { reader } from "./reader.js";

/** Installs are tried by .ci/smoke, Ollama by test/models, and a queue by test/batches. Benchmarks take minutes. */
const TRIED_ELSEWHERE = /^(npm (install|run bench)|sudo apt|OLLAMA_|jeeves .*--queue).*\n/gm;

/** The pages whose reader has had a conversation that changed a file. */
const AFTER_A_RUN = ["docs/getting-started.md", "docs/undo.md", "docs/runs.md"];

/** A script that looks at what each page says its commands do. */
const OUTCOMES = {
  "docs/batches.md": "grep discount src/discount.js",
  "docs/checks.md": "test -f tested.log",
  "docs/getting-started.md": "jeeves -p --mode auto-edit 'Fix the failing test'; test -f tested.log",
  "docs/mcp.md": "jeeves tools shop | grep total",
  "docs/runs.md": "grep 'Add a discount' run.md",
  "docs/scripts.md": "grep Done review.md; grep 'sum +' src/cart.js; jq -e '.bugs[0]' bugs.json",
  "docs/setup.md": "jeeves mcp list | grep shop",
  "docs/undo.md": "test -f src/discount.js; jeeves undo; test ! -f src/discount.js",
};

const hasJq = spawnSync("jq", ["--version"]).status === 0;

describe.skipIf(process.platform === "win32")("the manual's samples", () => {
  const pages = PAGES.filter(({ path }) => path !== "docs/benchmarks.md")
    .map(({ path, samples }) => ({
      path,
      script: samples.map(({ language, code }) => (language === "sh" ? code : "")),
    }))
    .map(({ path, script }) => ({ path, script: script.join("").replace(TRIED_ELSEWHERE, "") }))
    .filter(({ script }) => script && (hasJq || !script.includes("jq ")));

  test.each(pages)("the commands in $path work, in order", { timeout: 180_000 }, async ({ path, script }) => {
    const { shell, server } = await reader();
    if (AFTER_A_RUN.includes(path)) await shell("jeeves -p --mode auto-edit 'Add a discount'");
    const local = script.replaceAll("http://localhost:8080/v1", `${server.url} --model local`);
    expect(await shell(`${local}\n${OUTCOMES[path] ?? ""}\necho reached the end`)).toContain("reached the end");
  });

  test("the commands that need a queue have only flags that exist", async () => {
    const { run } = await reader();
    const lines = samplesIn("sh").flatMap(({ code }) => code.match(/^jeeves .*--queue.*/gm) ?? []);
    expect(lines).not.toEqual([]);
    for (const line of lines) {
      const help = (await run([line.split(" ")[1], "--help"])).stdout;
      for (const flag of line.match(/--[a-z-]+/g)) expect(help).toContain(`${flag} `);
    }
  });

  /** What each page's programs print, in order. */
  const PRINTED = {
    "docs/flows.md": ["Does it leak?"],
    "docs/library.md": ["Done.", "Refused set_file", "src/cart.js:2 subtracts", "Hello."],
    "docs/search.md": ["src/cart.js:1"],
    "docs/writing-a-tool.md": ["Shopping list: 6 eggs", "answered"],
  };

  test.each([...new Set(samplesIn("js").map(({ path }) => path))])("the programs in %s run", async (path) => {
    const { shell, write, cwd } = await reader();
    const printed = [];
    for (const { code } of samplesIn("js").filter((sample) => sample.path === path)) {
      write(join(cwd, "node_modules/sample.mjs"), code);
      printed.push(await shell("node node_modules/sample.mjs"));
    }
    expect(printed).toEqual(PRINTED[path].map((text) => expect.stringContaining(text)));
  });

  test.each(samplesIn("ts"))("the tool file in $path loads", async ({ code }) => {
    const { shell, write, home } = await reader();
    write(join(home, ".config/jeevescli/tools/sample.ts"), code);
    expect(await shell(`jeeves tools ${/name: "(\w+)"/.exec(code)[1]}`)).toContain(
      /description: "(.*)\."/.exec(code)[1],
    );
  });

  const settings = samplesIn("json").filter(({ path }) => path !== "docs/editors.md");

  test.each(settings)("the settings in $path draw no warning", async ({ code }) => {
    const { run, write, configPath } = await reader();
    write(configPath, code);
    const findings = JSON.parse((await run(["doctor", "--offline", "--json"])).stdout);
    expect(findings.filter(({ topic }) => topic === "settings")).toMatchObject([{ status: "ok" }]);
  });

  test("the editor's settings start a server of the protocol", async () => {
    const { code } = samplesIn("json").find(({ path }) => path === "docs/editors.md");
    const { child, output } = (await reader()).start(JSON.parse(code).agent_servers.Jeeves.args);
    child.stdin.write('{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"protocolVersion":1}}\n');
    await expect.poll(() => output.stdout, { timeout: 40_000 }).toContain('"protocolVersion":1');
  });

  test.each(samplesIn("xml"))("the call in $path succeeds", async ({ code }) => {
    const { cwd, env, home } = await reader();
    const environment = { ...env, XDG_CACHE_HOME: home };
    const client = new ScriptedModel([code]);
    const agent = new Jeeves({ client, cwd, environment, tools: builtInTools, primeDirective: "Try it" });
    onTestFinished(() => agent.close());
    expect((await agent.respondOnce()).calls).toMatchObject([{ status: "ok" }]);
  });

  test("the sample command and agent are found where their pages put them", async () => {
    const { shell, write, cwd, server } = await reader();
    for (const { path, code } of samplesIn("markdown"))
      write(join(cwd, /`(\.claude\/\w+\/\w+\.md)`/.exec(readFileSync(path, "utf8"))[1]), code);
    await shell('jeeves trust; jeeves -p "/fix rounding"');
    for (const text of ["Fix the rounding bug", "# Shop", " Start", "Reviews a diff"])
      expect(server.prompts[0]).toContain(text);
  });
});
