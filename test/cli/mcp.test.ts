import { chmodSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writePrivateFile } from "../../src/workspace/atomic-write.js";
import { LoginFile } from "../../tools/mcp/oauth/login-file.js";
import { cli, eventually } from "../support/cli.js";
import { scratch } from "../support/scratch.js";
import { hostedServer, modernOverHttp } from "../tools/mcp/hosted.js";
import { shop } from "../tools/mcp/support.js";
import { served } from "./support.js";

const json = (path: string) => JSON.parse(readFileSync(path, "utf8"));

describe("jeeves mcp", () => {
  test("adds a command and a URL, lists them without their secrets, and removes one", async () => {
    const { run, configPath } = cli();
    const { command, args } = shop("--token", "hush");
    await run(["mcp", "add", "shop", "-e", "A=b=c", "--", command, ...args]);
    await run(["mcp", "add", "-t", "sse", "far", "https://far.example/sse?key=hush", "-H", "X-Key: hush"]);
    expect(json(configPath).mcpServers).toEqual({
      shop: { command, args, env: { A: "b=c" } },
      far: { type: "sse", url: "https://far.example/sse?key=hush", headers: { "X-Key": "hush" } },
    });
    expect((await run(["tools", "shop"])).stdout).toContain("shop__order");
    const { stdout } = await run(["mcp", "list"]);
    expect(stdout).toMatch(/far +~\/.config\/jeevescli\/config.json +https:\/\/far.example\/sse\?… +on\n/);
    expect(stdout).not.toContain("hush");
    expect(await run(["mcp", "add", "shop", "x"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("remove"),
    });
    await run(["mcp", "remove", "shop"]);
    expect(Object.keys(json(configPath).mcpServers)).toEqual(["far"]);
  });

  test.each([
    [["terminal", "x"], "another name"],
    [["a", "localhost:3000/mcp"], "starts with http://"],
    [["a", "mcp.tracker.example/v1/sse"], "starts with http://"],
  ])("refuses to add %j, which could never work", async (words, advice) => {
    const { run } = cli();
    expect(await run(["mcp", "add", ...words])).toMatchObject({ code: 2, stderr: expect.stringContaining(advice) });
  });

  test("adds to a project's .mcp.json, which still needs trust", async () => {
    const { run, cwd } = cli();
    expect((await run(["mcp", "add", "a", "--scope", "project", "x"])).stderr).toContain("not trusted");
    expect(json(join(cwd, ".mcp.json"))).toEqual({ mcpServers: { a: { command: "x", args: [] } } });
    await run(["mcp", "add", "a", "y"]);
    expect((await run(["mcp", "remove", "a"])).stderr).toContain("Choose with --scope");
    await run(["mcp", "remove", "a", "--scope", "project"]);
    expect(json(join(cwd, ".mcp.json")).mcpServers).toEqual({});
  });

  test("imports Claude Code's servers for the user and for this folder, and replaces none", async () => {
    const { run, cwd, home, configPath } = cli({ config: { mcpServers: { mine: { command: "kept" } } } });
    const servers = (...names: string[]) => ({
      mcpServers: Object.fromEntries(names.map((name) => [name, { command: "x" }])),
    });
    const projects = { [cwd]: servers("here"), "/elsewhere": servers("there") };
    writePrivateFile(join(home, ".claude.json"), JSON.stringify({ ...servers("mine", "a.b"), projects }));
    expect((await run(["mcp", "import"])).stdout).toMatch(/Added a.b, here .*left as they are: mine/s);
    expect(json(configPath).mcpServers).toEqual({ mine: { command: "kept" }, ...servers("a.b", "here").mcpServers });
  });

  test.each([
    ["import", ".claude.json does not exist"],
    ["add a", "Give the server's URL"],
    ["add a.b x", "cannot name a server"],
    ["add a ftp://x", "starts with http"],
    ["add a -e A x", "--env NAME=VALUE"],
    ["add a npx -y x", "after --"],
    ["remove a", "no server named a"],
    ["login a", "no MCP server named a"],
    ["lsit", "Did you mean list"],
  ])("%s is refused", async (words, problem) => {
    expect(await cli().run(["mcp", ...words.split(" ")])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(problem),
    });
  });
});

test("a server's form is filled in on a narrow screen", async () => {
  const config = { mode: "yolo", mcpServers: { far: { url: await modernOverHttp() } } };
  const { screen, server } = await served(["<far__book></far__book>", "Done."], { config });
  const terminal = await screen([], { columns: 40 });
  terminal.send("go");
  for (const [question, answer] of Object.entries({
    Seats: "2",
    Terrace: "Terrace",
    extras: "-",
    quiet: "no",
    mail: "-",
  })) {
    await terminal.waitFor(question);
    terminal.send(answer);
  }
  await terminal.waitFor("Done.");
  expect(server.prompts[1]).toContain('{"seats":2,"area":"out","quiet":false}');
});

describe("an OAuth login", () => {
  const DOUBLE = "<far__double><n>21</n></far__double>";

  async function setUp(options = {}, entry = {}) {
    const far = await hostedServer(options);
    const config = { mode: "yolo", mcpServers: { far: { url: far.url, headers: { "X-Team": "blue" }, ...entry } } };
    const jeeves = await served(({ prompt }) => (prompt.includes("> far__double") ? "Done." : DOUBLE), { config });
    return {
      ...jeeves,
      far,
      logins: join(jeeves.home, ".local/state/jeevescli/mcp-logins"),
      use: async () => (await jeeves.run(["--json", "go"])).stdout,
      /** `browse` plays the user's browser. */
      async logIn(browse = (url: string, _child) => fetch(url)) {
        const { child, output, done } = jeeves.start(["mcp", "login", "far"]);
        const url = await eventually(() => (/^http\S+/m.exec(output.stdout) ?? expect.fail(output.stderr))[0]);
        await browse(url, child);
        return done;
      },
    };
  }

  test("is asked for, stored for the user alone, used, and removed with its server", async () => {
    const { far, use, logIn, logins, run, server } = await setUp();
    expect(await use()).toContain("jeeves mcp login far");
    expect(await logIn()).toMatchObject({ code: 0, stdout: expect.stringContaining("Logged in to far.") });
    const paths = [logins, ...readdirSync(logins).map((name) => join(logins, name))];
    expect(paths.map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);
    const output = await use();
    expect(output).toContain("Doubled it.");
    expect(output + server.prompts.join()).not.toContain([...far.access.keys()][0]);
    expect(far.issuerHeaders.filter((headers) => headers["x-team"])).toEqual([]);
    expect((await run(["mcp"])).stdout).toContain("on, logged in");
    await run(["mcp", "remove", "far"]);
    expect(readdirSync(logins)).toEqual([]);
  });

  test("is refreshed once by two runs at a time, and asked for again when it has been revoked", async () => {
    const { far, use, logIn } = await setUp();
    await logIn();
    far.access.clear();
    expect(await Promise.all([use(), use()])).toEqual(Array(2).fill(expect.stringContaining("Doubled it.")));
    expect(far.refreshes).toBe(1);
    far.access.clear();
    far.refresh.clear();
    expect(await use()).toContain("jeeves mcp login far");
  });

  test("asks the next time for a scope that the server missed", async () => {
    const { far, use, logIn } = await setUp();
    await logIn();
    far.needs = "write";
    expect(await use()).toContain("jeeves mcp login far");
    await logIn();
    expect([...far.access.values()]).toEqual(["read", "read write"]);
  });

  test("takes a pasted address, and none with another state", async () => {
    const { logIn } = await setUp();
    const outcome = await logIn(async (url, { stdin }) => {
      const address = (await fetch(url, { redirect: "manual" })).headers.get("location");
      expect((await fetch(address.replace("state=", "state=x"))).status).toBe(400);
      stdin.write(`nonsense\n${address}\n`);
    });
    expect(outcome.stdout).toMatch(/not the address of this login.*Logged in/s);
  });

  test("that the user denies leaves the earlier one as it was", async () => {
    const { far, use, logIn } = await setUp();
    await logIn();
    far.consent = false;
    expect(await logIn()).toMatchObject({ code: 1, stderr: expect.stringContaining("access_denied") });
    expect(await use()).toContain("Doubled it.");
  });

  test("needs a client id where the server registers no apps", async () => {
    const { run } = await setUp({ registration: false });
    expect((await run(["mcp", "login", "far"])).stderr).toContain("only registered apps");
    const { logIn } = await setUp({ registration: false }, { oauth: { clientId: "app" } });
    expect((await logIn()).code).toBe(0);
  });

  test("is refused for a server that has none", async () => {
    const { run } = cli({ config: { mcpServers: { far: { url: await modernOverHttp() } } } });
    expect((await run(["mcp", "login", "far"])).stderr).toContain("does not ask for a login");
  });

  test("can be given in a conversation, through the browser", async () => {
    const { screen } = await setUp();
    const browser = join(scratch({ browser: `#!${process.execPath}\nfetch(process.argv[2]);` }), "browser");
    chmodSync(browser, 0o755);
    const terminal = await screen([], { env: { BROWSER: browser } });
    terminal.send("/mcp login far");
    await terminal.waitFor("Logged in to far.");
    terminal.send("go");
    expect(await terminal.waitFor("Doubled it.")).not.toContain("no answer");
  });

  test("of format 1 opens, for its own address alone", () => {
    const stored = readFileSync(new URL("../fixtures/formats/mcp-login-1.json", import.meta.url));
    const tokens = ["https://tracker.example/mcp", "https://other.example/mcp"].map((url) => {
      const file = new LoginFile(scratch(), new URL(url));
      writePrivateFile(file.path, stored);
      return file.read()?.tokens.access_token;
    });
    expect(tokens).toEqual(["access-1", undefined]);
  });
});
