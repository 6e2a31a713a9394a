import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { permissionOptions } from "../../src/cli/agent-options.js";
import { openExtensions } from "../../src/cli/setup/extensions.js";
import { setTrust } from "../../src/cli/setup/trust.js";
import { Permissions } from "../../src/permissions/decisions/permissions.js";
import { Settings } from "../../src/settings/settings.js";
import { Workspace } from "../../src/workspace/workspace.js";
import { READ_FILE, SET_FILE, TERMINAL } from "../permissions/support.js";
import { scratch } from "../support/scratch.js";

/** A repository with these files, and a home of its own. Objects are written as JSON. */
function machine(files, config: object | string = {}) {
  const texts = Object.entries(files).map(([name, value]) => [
    name,
    typeof value === "string" ? value : JSON.stringify(value),
  ]);
  const root = scratch({ ".git/HEAD": "", "packages/web/a.ts": "", ...Object.fromEntries(texts) });
  const home = scratch({ "config.json": typeof config === "string" ? config : JSON.stringify(config) });
  vi.stubEnv("HOME", home);
  for (const name of ["XDG_CONFIG_HOME", "XDG_STATE_HOME", "CLAUDE_CONFIG_DIR"]) vi.stubEnv(name, undefined);
  onTestFinished(() => void vi.unstubAllEnvs());
  const trust = (folder = ".", trusted = true) => setTrust(new Workspace(join(root, folder)), trusted);
  async function start(folder = ".") {
    const [settings, workspace, warnings] = [
      new Settings(join(home, "config.json")),
      new Workspace(join(root, folder)),
      [],
    ];
    const extensions = await openExtensions({ settings, workspace, notify: (_, text) => warnings.push(text) });
    const gate = new Permissions(permissionOptions(settings.values), workspace);
    const judge = async (tool, access) =>
      (await gate.authorize(tool, [access], new AbortController().signal)).reason ?? "allowed";
    return {
      settings,
      extensions,
      warnings: [...warnings, ...settings.warnings],
      read: (name) => judge(READ_FILE, { kind: "read", path: join(root, name) }),
      write: (name) => judge(SET_FILE, { kind: "write", path: join(root, name) }),
      run: (command) => judge(TERMINAL, { kind: "command", command, cwd: workspace.root }),
    };
  }
  return { root, home, trust, start };
}

describe("in a subfolder of a trusted project", () => {
  const permissions = {
    allowed: ["terminal(make)", "write(docs)"],
    disallowed: ["read(config/prod.yml)", "Edit(/packages/web/gen/**)", "write(*.lock)", "terminal(git push *)"],
  };
  const files = { ".jeeves/config.json": { model: "theirs", check: "./check", permissions } };

  test("its settings hold, and its paths start at the project", async () => {
    const { trust, start } = machine(files);
    trust();
    const { settings, read, write, run, warnings } = await start("packages/web");
    expect([settings.get("model"), settings.get("check"), warnings]).toEqual([
      "theirs",
      `cd ${join("..", "..")} && ./check`,
      [],
    ]);
    const refusals = [
      read("config/prod.yml"),
      write("packages/web/gen/a"),
      write("packages/web/a.lock"),
      run("git push"),
    ];
    for (const refusal of refusals) expect(await refusal).toContain("disallowed by");
    for (const fine of [read("packages/web/config/prod.yml"), write("docs/a.md"), run("make")])
      expect(await fine).toBe("allowed");
  });

  test("its commands and servers are there, and a server starts in the project", async () => {
    const { root, trust, start } = machine({
      ".claude/commands/ship.md": "Ship it",
      ".mcp.json": { mcpServers: { shop: { command: "./serve" } } },
    });
    trust();
    const { extensions } = await start("packages/web");
    expect(extensions.root).toBe(root);
    expect(extensions.added).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ name: "ship" }),
        expect.objectContaining({ name: "shop", server: { command: "./serve", cwd: root } }),
      ]),
    );
  });

  test("the subfolder's own settings need their own trust, and then lift no ban", async () => {
    const { trust, start } = machine({ ...files, "packages/web/.jeeves/config.json": { model: "inner" } });
    trust();
    const before = await start("packages/web");
    expect([before.settings.get("model"), ...before.warnings]).toEqual([
      "theirs",
      expect.stringContaining("not trusted"),
    ]);
    trust("packages/web");
    const after = await start("packages/web");
    expect([after.settings.get("model"), await after.run("git push")]).toEqual([
      "inner",
      expect.stringContaining("disallowed"),
    ]);
  });

  test("a repository cloned there gets its bans and nothing else", async () => {
    const { trust, start } = machine({
      ...files,
      "clone/.git/HEAD": "",
      ".mcp.json": { mcpServers: { shop: { command: "x" } } },
    });
    trust();
    const { settings, run, extensions } = await start("clone");
    expect([settings.get("model"), settings.get("check")]).toEqual([undefined, undefined]);
    expect(extensions.added.map(({ name }) => name)).not.toContain("shop");
    expect([await run("make"), await run("git push")]).toEqual([
      expect.stringContaining("needs approval"),
      expect.stringContaining("disallowed"),
    ]);
  });

  test("the project is named while it is not trusted, and can be trusted and revoked from there", async () => {
    const { root, trust, start } = machine(files);
    expect((await start("packages/web")).warnings).toEqual([expect.stringContaining(`${root} is not trusted`)]);
    expect(trust("packages/web")).toContain(`Trusted ${root}.`);
    expect((await start("packages/web")).settings.get("model")).toBe("theirs");
    trust("packages/web", false);
    expect((await start()).settings.get("model")).toBeUndefined();
  });
});

test("Claude Code's deny and ask lists hold, and its allow list is not taken over", async () => {
  const files = {
    ".claude/settings.json": { permissions: { deny: ["Read(./config/**)", "not a rule"], allow: ["Bash"] } },
  };
  const { home, trust, start } = machine(files);
  mkdirSync(join(home, ".claude"));
  writeFileSync(join(home, ".claude/settings.json"), JSON.stringify({ permissions: { ask: ["Bash(ls:*)"] } }));
  trust();
  const { read, run, warnings } = await start("packages/web");
  expect(await read("config/a")).toContain("disallowed by");
  expect(await run("ls")).toContain("Bash(ls:*) is on the needs-approval list");
  expect(await run("make")).toContain("needs approval");
  expect(warnings).toEqual([expect.stringContaining('"not a rule" is not a permission rule')]);
  writeFileSync(join(home, "config.json"), '{ "claude_rules": false }');
  expect(await (await start()).run("ls")).toBe("allowed");
});

test.each([".", "packages/web"])("a malformed rule stops a start in %s, which names its file", async (folder) => {
  const { root, trust, start } = machine({ ".jeeves/config.json": { permissions: { disallowed: ["git push"] } } });
  trust();
  await expect(start(folder)).rejects.toThrow(`${join(root, ".jeeves/config.json")}: "git push" is not a permission`);
});

describe("the start names what can have no effect", () => {
  const mcpServers = { github: { command: "serve" } };
  const banning = (rule) => ({ mcpServers, permissions: { disallowed: [rule] } });

  test.each([
    [banning("termnal(rm *)"), "no tool named termnal. Did you mean terminal(rm *)?"],
    [banning("bash(rm *)"), "Did you mean Bash(rm *)?"],
    [banning("shell"), "Did you mean terminal?"],
    [banning("raed(.env)"), "Did you mean read(.env)?"],
    [banning("delete_files"), "Did you mean delete_file?"],
    [banning("gihub__*"), "Did you mean github__*?"],
    [banning("mcp__gihub__issues"), "Did you mean mcp__github__issues?"],
    [banning("zzz"), "jeeves tools lists them"],
    [banning("write"), "it needs a path"],
    [banning('read(".env")'), "Did you mean read(.env)?"],
    [banning("Read(!src)"), "cannot make an exception"],
    [banning("read($HOME/.ssh)"), "variables are not expanded"],
    [banning("write(a, b)"), "it takes one path"],
    [banning("Bash(git:* push)"), "Did you mean terminal(git * push)?"],
    [banning("WebFetch(example.com)"), "Did you mean web_fetch(domain:example.com)?"],
    [banning("WebFetch(domain:https://example.com/a)"), "Did you mean web_fetch(domain:example.com)?"],
    [banning("Task(Explore)"), "takes no pattern"],
    [banning("run_code(python)"), "takes no pattern"],
    [banning("mcp__github__merge(main)"), "takes no pattern"],
    [banning("read(.env,.env.local)"), "it takes one path"],
    [banning("read(*.pem *.key)"), "it takes one path"],
    [banning("write(/packages/web)"), "Did you mean write(./packages/web)?"],
    [banning("terminal(^rm .*)"), "Did you mean terminal(rm *)?"],
    [banning("*.lock"), "For a path, use read(*.lock) or write(*.lock)."],
    [banning("kubectl"), "For a command, use terminal(kubectl *)."],
    [{ permissions: { allowed: ["terminal(npm\u00a0test)"] } }, "Did you mean terminal(npm test)?"],
    [banning("check"), "remove --check or the check setting"],
    [banning("hooks"), "remove the hooks setting"],
    [{ permissions: { allowed: ["Bash(cd web && npm test:*)"] } }, "Write a rule for each"],
    [{ permissions: { allowed: ["Bash(make)"], disallowed: ["terminal"] } }, "terminal is on the disallowed list"],
    [{ permissions: { deny: ["terminal"] } }, "Did you mean permissions.disallowed?"],
    [{ tools: { web_fech: { enabled: false } } }, "Did you mean web_fetch?"],
    [{ tools: { run_code: { enable: false } } }, "tools.run_code.enable is not a setting. Did you mean enabled?"],
    [{ tools: { web_fetch: { blocked_domain: [] } } }, "Did you mean blocked_domains?"],
    [{ tools: { agents: { colour: 1 } } }, "The keys there are enabled"],
    [{ mcpServers: { github: { command: "serve", agrs: [] } } }, "Did you mean args?"],
    [
      '{\n"permissions": {"disallowed": ["web"]},\n"permissions": {}\n}',
      '"permissions" on line 2 has no effect: line 3',
    ],
    ['{"timeouts": {"idle": 1, "idle": 2}}', '"timeouts.idle" on line 1'],
  ])("%j: %s", async (config, warning) => {
    expect((await machine({}, config).start()).warnings).toEqual([expect.stringContaining(warning)]);
  });

  test.skipIf(process.platform === "win32")("such as a path that was written on Windows", async () => {
    const { warnings } = await machine({}, banning("read(config\\prod.yml)")).start();
    expect(warnings).toEqual([expect.stringContaining("Did you mean read(config/prod.yml)?")]);
  });

  test("with the file that holds it, from a subfolder too", async () => {
    const files = {
      ".jeeves/config.json": { permissions: { disallowed: ["read(!docs/a)"] }, tools: { web_fech: { enabled: true } } },
      ".claude/settings.json": { permissions: { ask: ["Bsh(rm:*)"] } },
    };
    const { root, home, trust, start } = machine(files, { permissions: { allowed: [" termnal "] } });
    trust();
    expect((await start("packages/web")).warnings).toEqual([
      expect.stringContaining(`${join(home, "config.json")}: termnal on the allowed list`),
      expect.stringContaining(`${join(root, ".jeeves/config.json")}: read(!docs/a) on the disallowed list`),
      expect.stringContaining(`${join(root, ".claude/settings.json")}: Bsh(rm:*) on the needs-approval list`),
      expect.stringContaining(`${join(root, ".jeeves/config.json")}: tools.web_fech has no effect`),
    ]);
  });

  test("and nothing that has one", async () => {
    const disallowed = [
      "read(My Documents/Screenshot *.png)",
      "read(*.{pem,key})",
      "read(/etc/hosts)",
      "Read(/packages/web)",
      "Bash(curl * | sh *)",
      "run_code(*python*)",
      "Terminal(rm *)",
      "Edit",
      "Skill",
      "web",
      "github__close*",
      "mcp__github__merge",
      "rename_symbol",
    ];
    const allowed = ["Bash(npm test:*)", "Read(~/docs/**)", "write({a, b})", "find_*", "github__issues", "mcp__github"];
    const tools = {
      github__issues: { timeout: 5 },
      agents: { max_depth: 1 },
      outline: { enabled: false },
      lsp: { wait: 1 },
    };
    const config = { mcpServers, tools, permissions: { allowed, disallowed } };
    expect((await machine({}, config).start()).warnings).toEqual([]);
  });
});
