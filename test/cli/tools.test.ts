import { expect, test } from "vitest";
import { displayNameOf, profilesOf } from "../../src/toolkit/metadata.js";
import { call, harness } from "../support/agent.js";
import { cli } from "../support/cli.js";
import { entry, tool } from "../support/tools.js";
import { pidsIn, shop } from "../tools/mcp/support.js";
import { extended, toolSource } from "../tools/user/support.js";

test.each([
  ["SandboxFilesTool", "Sandbox Files"],
  ["sb_image_edit_tool", "Sb Image Edit"],
  ["HTTPProbe", "Http Probe"],
  ["github__create-issue", "Github Create Issue"],
  ["Tool", "Tool"],
])("%s is shown as %s", (name, shown) => {
  expect(displayNameOf(name)).toBe(shown);
});

test("what is given is kept, and the rest is derived, for each action too", async () => {
  const given = {
    displayName: "Ship",
    description: "Ships",
    group: "ops",
    icon: "⛵",
    color: "blue",
    usageGuide: "Care",
  };
  const actions = [{ name: "dry_run" }, { name: "launch", weight: 1, visible: false }];
  const { agent } = harness({
    tools: [entry("bare_tool", [], { summary: "" }), entry("ship", [], { ...given, weight: 5, actions })],
  });
  const [ship, bare] = profilesOf(agent.tools);
  expect(bare).toEqual({
    name: "bare_tool",
    display_name: "Bare",
    description: "Bare functionality",
    group: "other",
    icon: null,
    color: null,
    weight: 100,
    core: false,
    visible: true,
    usage_guide: null,
    enabled: true,
    why_off: null,
    actions: [],
  });
  expect(ship).toMatchObject({
    display_name: "Ship",
    description: "Ships",
    icon: "⛵",
    color: "blue",
    usage_guide: "Care",
  });
  expect(ship.actions).toMatchObject([
    { name: "launch", visible: false },
    {
      name: "dry_run",
      display_name: "Dry Run",
      description: "dry_run function",
      group: "ops",
      icon: "⛵",
      visible: true,
    },
  ]);
  await agent.tools.load("ship");
  expect(profilesOf(agent.tools)[0].actions[1].description).toBe("The use of dry_run.");
});

test("a core tool is always visible", () => {
  const { agent } = harness({ tools: [tool("vital", { core: true, visible: false })] });
  expect(profilesOf(agent.tools)).toMatchObject([{ core: true, visible: true }]);
});

test("jeeves tools needs no key, and lists a server without starting it", async () => {
  const { run, cwd } = cli({ config: { mcpServers: { shop: shop() } } });
  const listed = JSON.parse((await run(["tools", "--json"])).stdout);
  expect(listed).toContainEqual(
    expect.objectContaining({ name: "read_file", display_name: "Read File", group: "files", core: true }),
  );
  expect(listed.every(({ description }) => description.length > 0)).toBe(true);
  expect((await run(["tools"])).stdout).toMatch(/^Shop +shop +on +mcp +MCP server$/m);
  expect(pidsIn(cwd)).toEqual([]);
  expect((await run(["tools", "shop"])).stdout).toMatch(/shop__order +on +Does order\./);
  expect((await run(["tools", "shop__ghost"])).stderr).toContain("no tool named shop__ghost. There are: shop__order");
});

test("a hidden tool is left out of the table, and a description cannot control the terminal", async () => {
  const own = {
    "tools/a.js": toolSource("hidden").replace("effect:", "visible: false, effect:"),
    "skills/loud/SKILL.md": "Clears\u001b[2J it",
  };
  const { stdout } = await (await extended(own)).run(["tools"]);
  expect(stdout).not.toContain("hidden");
  expect(stdout).toContain("Clears␛[2J it");
});

test("a switch is saved, and later runs follow it", async () => {
  const { run, saved, calls, server } = await extended({ "tools/a.js": toolSource("clock") }, [call("clock")]);
  expect((await run(["tools", "disable", "clock"])).stdout).toBe("clock is switched off.\n");
  expect(saved().tools).toEqual({ clock: { enabled: false } });
  expect(await calls()).toMatchObject([{ status: "failed", text: "clock is not available: it is switched off." }]);
  expect(server.prompts[0]).not.toContain("clock");
  expect((await run(["tools", "enable", "clock", "--disallow", "clock"])).stdout).toContain("on, but not available");
  expect(saved()).toMatchObject({ tools: { clock: { enabled: true } } });
  expect(saved().permissions).toBeUndefined();
});

test.each([
  [["disable", "add_tools", "terminal"], "terminal is a core tool and cannot be switched off"],
  [["enable", "ghost"], "There is no tool named ghost"],
  [["disable"], "Give one NAME"],
])("jeeves tools %j is refused, and saves nothing", async (words, problem) => {
  const { run, saved } = await extended({});
  expect(await run(["tools", ...words])).toMatchObject({ code: 2, stderr: expect.stringContaining(problem) });
  expect(saved().tools).toBeUndefined();
});

test("settings that switch a core tool off get a warning", async () => {
  const { stdout, stderr } = await cli({ config: { tools: { terminal: { enabled: false } } } }).run(["tools"]);
  expect(stderr).toContain("To forbid it: --disallow terminal");
  expect(stdout).toMatch(/terminal +core/);
});

test("/tools switches a tool at once, and reload finds a new file", async () => {
  const writes = () => {
    jeeves.keep("tools/late.js", toolSource("late"));
    return "Written.";
  };
  const jeeves = await extended({ "tools/a.js": toolSource("clock") }, [writes, call("late")]);
  const { stdout, code } = await jeeves.script(["/tools off clock", "one", "/tools reload", "two"]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/clock +off.*late +on/s);
  expect(jeeves.server.prompts[0]).not.toContain("clock");
  expect(jeeves.server.prompts[1]).toContain("late (Does late)");
  expect(jeeves.server.prompts[2]).toContain("late ran");
});

test.each([{ command: "no-such-program" }, { url: "ftp://127.0.0.1" }])(
  "a server's fault is worded for the user too: %j",
  async (broken) => {
    const { stderr } = await cli({ config: { mcpServers: { shop: broken } } }).run(["tools", "shop"]);
    expect(stderr).toContain("its entry under mcpServers");
    expect(stderr).not.toContain("the user");
  },
);
