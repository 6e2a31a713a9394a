import { once } from "node:events";
import { chmodSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { cli } from "../../support/cli.js";
import { scratch } from "../../support/scratch.js";
import { tinyModel } from "../../support/tiny-model.js";
import { doctor, KEY } from "./support.js";

const node = (...args: string[]) => ({ command: process.execPath, args });
const SHOP = node(resolve("examples/extensions/mcp-server.js"));

test("a sound set-up passes every check, with one small request", async () => {
  const tools = { find_like: { model_folder: scratch(tinyModel()) } };
  const { run, server, cwd } = await doctor({
    config: { tools, mcpServers: { shop: SHOP, old: { ...SHOP, disabled: true } } },
  });
  const { code, stdout } = await run(["doctor"]);
  for (const topic of ["settings", "key", "endpoint", "model", "terminal", "search", "MCP servers"]) {
    expect(stdout).toMatch(new RegExp(`^ok +${topic} `, "m"));
  }
  expect(stdout).toMatch(/by meaning.*sandbox.*language servers.*shop connects, with 1 tool\n.*old is off/s);
  expect([code, server.requests.length, readdirSync(cwd)]).toEqual([0, 1, []]);
});

test("without a key it says how to set one, and still checks the rest", async () => {
  const { code, stdout } = await cli().run(["doctor"]);
  expect(stdout).toMatch(/^failed +key +No API key is set.*jeeves api api_key KEY$/m);
  expect(stdout).toMatch(/^ok +terminal/m);
  expect(stdout).toMatch(/^warning +search .*\n.*jeeves search/m);
  expect([code, stdout.trim().split("\n").at(-1)]).toEqual([1, "To fix: key."]);
});

test.each([
  ["key", { status: 401, message: `Incorrect API key: ${KEY}` }, "jeeves api api_key KEY"],
  ["key", { status: 402, message: "Insufficient credits" }, "credit or quota"],
  ["model", { status: 404, message: "The model does not exist" }, "Did you mean smalll?"],
  ["endpoint", { status: 500, message: "Broken" }, "Try again later"],
  ["endpoint", { status: 200, body: { hello: "world" } }, "base_url"],
  ["endpoint", { fault: "silence", text: "" }, "no reply in 2 seconds"],
])("the %s is blamed for %j", async (topic, reply, fix) => {
  const pages = { "/v1/models": { data: [{ id: "smalll" }, { id: "large" }] } };
  const config = { timeouts: { first_token: reply.fault ? 2 : 30 } };
  const { code, findings, about, stdout } = await (await doctor({ replies: () => reply, pages, config })).examine();
  expect(findings.filter(({ status }) => status === "failed").map((one) => one.topic)).toEqual([topic]);
  expect(about(topic)).toContain(fix);
  expect([code, stdout.includes(KEY)]).toEqual([1, false]);
});

test("a server that is not running is named, and --offline does not try it", async () => {
  const { examine, server } = await doctor();
  await server.close();
  expect((await examine()).about("endpoint")).toMatch(/^failed: .*that the server is running/);
  expect((await examine("--offline")).code).toBe(0);
});

test("a wrong value, a misspelt key and a broken file are each named, without the secret near them", async () => {
  const { examine, configPath } = await doctor({ config: { budget: "lots", modle: "x", api_key: [KEY] } });
  const wrong = await examine("--offline");
  expect(wrong.about("settings")).toMatch(/failed: .*budget.*warning: .*Did you mean model/s);
  writeFileSync(configPath, `{ "api_key": "${KEY}" oops }`);
  const broken = await examine();
  expect(broken.about("settings")).toMatch(/^failed: .*config\.json/);
  expect([broken.about("key"), broken.about("terminal")].join()).toMatch(/^skipped.*,ok/);
  expect(wrong.stdout + broken.stdout).not.toContain(KEY);
});

test("nothing of a project starts until it is trusted", async () => {
  const log = scratch();
  const mark = (name: string) => `require("fs").writeFileSync(${JSON.stringify(join(log, name))}, "")`;
  const files = {
    ".mcp.json": JSON.stringify({ mcpServers: { theirs: node("-e", mark("project")) } }),
    "server.cjs": mark("relative"),
    "a.py": "",
    "node_modules/.bin/pyright-langserver": `#!${process.execPath}\n${mark("language")}`,
  };
  const { examine, run, cwd } = await doctor({ files, config: { mcpServers: { mine: node("server.cjs") } } });
  chmodSync(join(cwd, "node_modules/.bin/pyright-langserver"), 0o755);
  const { about } = await examine();
  for (const topic of ["settings", "language servers", "MCP servers"]) expect(about(topic)).toContain("jeeves trust");
  expect(readdirSync(log)).toEqual([]);

  await run(["trust"]);
  expect((await examine()).about("language servers")).toMatch(
    /^failed: python: .* does not start.*install --global pyright/m,
  );
  expect(readdirSync(log).sort()).toEqual(["language", "project", "relative"]);
});

test("a language server is started, and a missing one comes with its install command", async () => {
  const files = { "a.ts": "", "a.go": "" };
  const tsc = { command: resolve("node_modules/.bin/tsc"), args: ["--lsp", "--stdio"] };
  const servers = { typescript: tsc, go: { command: "no-such-server" } };
  const { examine, run } = await doctor({ files, config: { tools: { lsp: { servers } } } });
  await run(["trust"]);
  expect((await examine()).about("language servers")).toMatch(/ok: typescript: .* starts\nwarning: go: .*servers\.go/);
});

test("no secret is printed, though every server repeats what it was given", async () => {
  const secrets = ["pass/word1", "in-query", "pathToken99x", "in-header", "from-variable", "in-env", "in-argument"];
  const echo = createServer(({ url, headers }, response) => {
    response.writeHead(400, { "content-type": "application/json" });
    response.end(JSON.stringify({ error: `Bad: ${url} ${headers.authorization} ${headers["x-team"]}` }));
  });
  await once(echo.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void echo.close());
  const origin = `http://127.0.0.1:${echo.address().port}`;
  const { examine, configPath } = await doctor({ env: { TEAM: "from-variable" } });
  const refuse = `console.error("own-secret"); process.stdin.on("data", (line) => console.log(JSON.stringify(
    { jsonrpc: "2.0", id: JSON.parse(line).id, error: { code: -1, message: process.env.ACCESS + " " + process.argv[2] } })))`;
  const address = `${origin}/pathToken99x/mcp?code=in-query`;
  const mcpServers = {
    // biome-ignore lint/suspicious/noTemplateCurlyInString: the settings expand it
    remote: { url: address, headers: { Authorization: "Bearer in-header", "X-Team": "${TEAM}" } },
    line: { command: "no-such-program --access in-argument" },
    login: { url: address.replace("//", "//me:pass%2Fword1@") },
    local: { ...node(join(scratch({ "refuse.js": refuse }), "refuse.js"), "in-argument"), env: { ACCESS: "in-env" } },
  };
  writeFileSync(
    configPath,
    JSON.stringify({ base_url: `${origin}/v1?code=in-query`, model: "m", api_key: KEY, mcpServers }),
  );
  const { stdout, about } = await examine();
  expect(about("MCP servers").match(/^failed: .*••••/gm)).toHaveLength(4);
  expect(about("model")).toContain("Bad: ");
  for (const secret of [...secrets, "own-secret", "pass%2Fword1", KEY]) expect(stdout).not.toContain(secret);
});

test("a sandbox that cannot start fails only when it is switched on, and the search model is not downloaded", async () => {
  const { examine, home, server } = await doctor({ env: { PATH: scratch() } });
  expect((await examine()).about("sandbox")).toMatch(/^skipped: Off, and not ready/);
  expect((await examine("--sandbox")).about("sandbox")).toMatch(/^failed: .*bash/s);
  expect([existsSync(join(home, ".cache/jeevescli/models")), server.requests.length]).toEqual([false, 2]);
});
