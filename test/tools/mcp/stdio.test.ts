import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { served } from "../../cli/support.js";
import { call } from "../../support/agent.js";
import { eventually, isAlive } from "../terminal/support.js";
import { pidsIn, shop, withServer } from "./support.js";

const living = (root: string) => () => pidsIn(root).filter(isAlive);

describe("listing", () => {
  test("an idle server is not started, and adds a few words to the prompt", async () => {
    const { step, prompt, root } = withServer({ ...shop(), description: "orders" });
    expect(await prompt()).toContain("shop (orders)");
    await step("Done.");
    expect(pidsIn(root)).toEqual([]);
  });

  test.each(["paged", "circular"])("a %s list is read to its end, and the cached prefix holds", async (mode) => {
    const { step, agent, model, prompt } = withServer(shop(mode));
    await step(call("load_tool", { name: "shop" }));
    expect((await agent.tools.load("shop")).tools).toHaveLength(14);
    expect(await prompt()).toContain("<shop__a_b></shop__a_b> Does a_b.");
    expect((await agent.previewPrompt()).system).toBe(model.requests[0].system);
  });

  test("a changed list is in the next prompt", async () => {
    const { step, agent } = withServer(shop(), { nativeTools: true });
    await step(call("shop__grow"));
    const names = (await agent.previewPrompt()).tools.map(({ name }) => name);
    expect(names).toContain("shop__grown");
    expect(names).not.toContain("shop__look");
    expect(await step(call("shop__grown"))).toMatchObject([{ status: "ok" }]);
    expect((await step(call("shop__look")))[0].text).toMatch(/^There is no tool named shop__look.*shop__grown/);
  });

  test("names that are no tags get distinct ones, and the server hears its own", async () => {
    const { step, agent } = withServer(shop());
    const tags = (await agent.tools.load("shop")).tools.map(({ name }) => name).filter((tag) => tag.includes("a_b"));
    const heard = [];
    for (const tag of tags) heard.push(JSON.parse((await step(call(tag)))[0].text).name);
    expect(heard).toEqual(["a.b", "a/b", "a_b"]);
  });

  test("load_tool searches a loaded server's tools", async () => {
    const { step } = withServer(shop());
    const [{ text }] = await step(call("load_tool", { name: "shop", query: "freeze" }));
    expect(text).toContain("shop__freeze: Does freeze.");
  });
});

describe("arguments", () => {
  test("nested XML becomes the schema's types, and text stays as written", async () => {
    const { step } = withServer(shop());
    const [{ text }] = await step(`<shop__order>
      <customer><name><![CDATA[  R&D <x>\n]]></name><address><zip>007</zip><floor>-1.5</floor></address></customer>
      <lines><sku>1e3</sku><count>2</count><gift>true</gift></lines>
      <lines><sku>B</sku></lines>
    </shop__order>`);
    expect(JSON.parse(text).args).toEqual({
      customer: { name: "  R&D <x>\n", address: { zip: "007", floor: -1.5 } },
      lines: [{ sku: "1e3", count: 2, gift: true }, { sku: "B" }],
    });
  });

  test("one element is a list of one, and JSON serves for a nested value", async () => {
    const { step } = withServer(shop());
    const [{ text }] = await step(call("shop__order", { customer: '{"name":"A"}', lines: "<sku>B</sku>" }));
    expect(JSON.parse(text).args).toEqual({ customer: { name: "A" }, lines: [{ sku: "B" }] });
  });

  test("a missing argument is answered with the tool's use", async () => {
    const { step } = withServer(shop());
    expect((await step(call("shop__order")))[0].text).toMatch(
      /<customer> is missing.\nUsage: <shop__order><customer><name>/,
    );
  });

  test("a parameter that XML cannot name is taught, and taken, as JSON", async () => {
    const { step, prompt } = withServer(shop());
    const [{ text }] = await step('<shop__query>{"$filter": "a < b"}</shop__query>');
    expect(JSON.parse(text).args).toEqual({ $filter: "a < b" });
    expect(await prompt()).toContain("<shop__query>a JSON object that fits");
  });
});

describe("permission", () => {
  test("a read-only hint gets a tool offered in plan mode, and spares no approval", async () => {
    const { step } = withServer(shop(), { permissions: { mode: "plan" } });
    expect(await step(call("shop__look"))).toMatchObject([{ status: "refused" }]);
    expect((await step(call("shop__pid")))[0].text).toContain("not available");
  });

  test("lists and settings may name the server or one tool", async () => {
    const permissions = { allowed: ["shop"], disallowed: ["shop__die"] };
    const { step, prompt } = withServer(shop(), { permissions, toolSettings: { shop__hang: { enabled: false } } });
    expect(await step(call("shop__pid"))).toMatchObject([{ status: "ok" }]);
    expect(await prompt()).not.toMatch(/shop__(die|hang)/);
  });

  test("the group mcp covers every server's tools", async () => {
    const { step } = withServer(shop(), { permissions: { allowed: ["mcp"] } });
    expect(await step(call("shop__pid"))).toMatchObject([{ status: "ok" }]);
  });

  test.each([{ disabled: true }, { enabled: false }])("a server marked %j never starts", async (mark) => {
    const { step, root } = withServer({ ...shop(), ...mark });
    expect((await step(call("shop__pid")))[0].text).toContain("not available");
    expect(pidsIn(root)).toEqual([]);
  });
});

describe("variables", () => {
  const environment = { PATH: process.env.PATH, OPENAI_API_KEY: "model-key", OTHER_SECRET: "other", TOKEN: "granted" };
  const variable = (name: string) => `$\{${name}}`;

  test("a server gets what its settings name, and no other secret", async () => {
    const settings = { ...shop(variable("UNSET:-fallback")), env: { SHOP_TOKEN: variable("TOKEN"), PORT: 80 } };
    const { step } = withServer(settings, { environment });
    expect(JSON.parse((await step(call("shop__env")))[0].text)).toEqual({
      env: { PATH: process.env.PATH, SHOP_TOKEN: "granted", PORT: "80" },
      args: ["fallback"],
    });
  });

  test("a server can reach the user's desktop", async () => {
    const desktop = { DISPLAY: ":7", WAYLAND_DISPLAY: "w", XAUTHORITY: "a", XDG_RUNTIME_DIR: "r" };
    const { step } = withServer(shop(), { environment: { ...environment, ...desktop } });
    expect(JSON.parse((await step(call("shop__env")))[0].text).env).toEqual({ PATH: process.env.PATH, ...desktop });
  });

  test("settings cannot ask for a model's key", async () => {
    const { step, root } = withServer({ ...shop(), env: { KEY: variable("OPENAI_API_KEY") } }, { environment });
    expect((await step(call("shop__env")))[0].text).toContain(
      "OPENAI_API_KEY, which is not set, or holds a model's key",
    );
    expect(pidsIn(root)).toEqual([]);
  });
});

describe("faults", () => {
  test.each([
    [{}, "they need a command, or a url"],
    [null, "expected object"],
    [{ command: "x", args: "a b" }, "args: "],
    [{ url: "ftp://localhost" }, "must start with http"],
    [{ command: "no-such-command-here" }, "the command no-such-command-here was not found"],
    [{ command: "node server.js" }, "arguments go in args"],
    [{ command: process.execPath, cwd: "nowhere" }, "nowhere, does not exist"],
    [{ command: "sh", args: ["-c", "echo 'bad token' >&2"] }, /ended before it answered.*bad token/s],
  ])("the settings %j give a clear error", async (settings, problem) => {
    const [result] = await withServer(settings).step(call("load_tool", { name: "shop" }));
    expect(result.status).toBe("failed");
    expect(result.text).toMatch(problem);
  });

  test("a server's error is a failed result", async () => {
    expect(await withServer(shop()).step(call("shop__fail"))).toMatchObject([
      { status: "failed", text: "No such order." },
    ]);
  });

  test("a server that never answers is given up on and ended", async () => {
    const { step, root } = withServer(shop("mute"), { toolSettings: { shop: { load_timeout: 0.5 } } });
    expect((await step(call("shop__pid")))[0].text).toContain("did not load within");
    await eventually(living(root)).toEqual([]);
  });

  test.each([
    ["die", "out of cheese"],
    ["flood", "exceeded maximum size"],
  ])("after shop__%s the model is told why, and the next call starts the server again", async (name, words) => {
    const { step, root } = withServer(shop());
    expect((await step(call(`shop__${name}`)))[0].text).toMatch(new RegExp(`ended during the call.*${words}`, "s"));
    expect((await step(call("shop__pid")))[0].text).toBe(String(pidsIn(root)[1]));
  });

  test("a call that hangs is cancelled, and the server is kept", async () => {
    const { step, root } = withServer(shop(), { toolSettings: { shop__hang: { timeout: 0.05 } } });
    expect((await step(call("shop__hang")))[0].text).toContain("Timed out");
    await eventually(() => existsSync(join(root, "cancelled"))).toBe(true);
    expect((await step(call("shop__pid")))[0].text).toBe(String(pidsIn(root)[0]));
  });

  test("a frozen server is replaced", async () => {
    const { step, root } = withServer(shop(), { toolSettings: { shop__freeze: { timeout: 0.05 } } });
    await step(call("shop__freeze"));
    expect((await step(call("shop__pid")))[0].text).toBe(String(pidsIn(root)[1]));
    await eventually(living(root)).toEqual([pidsIn(root)[1]]);
  });
});

describe("orphans", () => {
  test("closing the agent ends a wrapped server that ignores signals, and its child", async () => {
    const { command, args } = shop("stubborn");
    const { agent, root } = withServer({ command: "sh", args: ["-c", '"$@"; :', "sh", command, ...args] });
    await agent.tools.load("shop");
    expect(living(root)()).toHaveLength(2);
    await agent.close();
    await eventually(living(root)).toEqual([]);
  });

  test.each(["SIGINT", "SIGKILL"] as const)("none is left when Jeeves gets %s", async (signal) => {
    const config = { mode: "yolo", mcpServers: { shop: shop("stubborn") } };
    const { start, cwd } = await served([call("shop__hang")], { config });
    const { child, done } = start(["-p", "wait"]);
    child.stdin.end();
    await eventually(living(cwd)).toHaveLength(2);
    child.kill(signal);
    await done;
    await eventually(living(cwd)).toEqual([]);
  });

  test("a resumed run starts the server that was in use", async () => {
    const config = { mode: "yolo", mcpServers: { shop: shop() } };
    const { run, cwd, server } = await served([call("shop__pid"), call("shop__pid"), "Done."], { config });
    expect((await run(["-p", "go", "--max-steps", "1"])).code).toBe(3);
    expect((await run(["-p", "--continue"])).code).toBe(0);
    expect(server.prompts[1]).toContain("Does order.");
    expect(pidsIn(cwd)).toHaveLength(2);
    await eventually(living(cwd)).toEqual([]);
  });
});
