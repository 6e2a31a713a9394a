import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { writePrivateFile } from "../../../src/workspace/atomic-write.js";
import { call } from "../../support/agent.js";
import { eventually } from "../../support/cli.js";
import { project, thread } from "./support.js";

const HAIKU = "claude-haiku-4-5";
const current = ({ configOptions }) =>
  Object.fromEntries(configOptions.map(({ id, currentValue }) => [id, currentValue]));
const setter =
  ({ request, sessionId }) =>
  (configId, value) =>
    request("session/set_config_option", { sessionId, configId, value });

describe("config options", () => {
  test("set the mode, the model and the effort of one thread, and not of the settings", async () => {
    const editor = await thread(["One.", "Two."], { config: { model: "claude-sonnet-5-5" } });
    const [set, saved] = [setter(editor), readFileSync(editor.configPath, "utf8")];
    await set("mode", "plan");
    expect(current(await set("effort", "low"))).toEqual({ mode: "plan", model: "claude-sonnet-5-5", effort: "low" });
    expect(editor.all("current_mode_update")).toMatchObject([{ currentModeId: "plan" }]);
    await editor.send("Hello");
    await set("effort", "default");
    await set("model", HAIKU);
    await editor.send("Again");
    const sent = editor.server.requests.map(({ body }) => [body.model, body.output_config?.effort]);
    expect(sent).toEqual([
      ["claude-sonnet-5-5", "low"],
      [HAIKU, undefined],
    ]);
    const other = await editor.request("session/new", { cwd: editor.cwd, mcpServers: [] });
    expect(current(other)).toEqual({ mode: "default", model: "claude-sonnet-5-5", effort: "default" });
    expect(readFileSync(editor.configPath, "utf8")).toBe(saved);
  });

  test("follow a change by command, and refuse what is not on offer", async () => {
    const editor = await thread([]);
    await editor.send("/mode auto-edit");
    expect(current(editor.all("config_option_update").at(-1)).mode).toBe("auto-edit");
    await expect(setter(editor)("model", "no-such")).rejects.toThrow("The model must be one of");
    await expect(setter(editor)("api_key", "x")).rejects.toThrow("There are: mode, model, effort");
  });

  test("list the models that a gateway has", async () => {
    const gateway = createServer((_, response) => response.end('{"data":[{"id":"small"},{"id":"large"}]}'));
    await once(gateway.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => gateway.close().closeAllConnections());
    const base_url = `http://127.0.0.1:${gateway.address().port}/v1`;
    const editor = await thread([], { config: { provider: null, base_url, model: "small" } });
    await eventually(() => expect(editor.all("config_option_update")).toHaveLength(1));
    expect(current(await setter(editor)("model", "large")).model).toBe("large");
  });
});

describe("a thread that is opened again", () => {
  const write = (name: string) => call("set_file", { name, content: "a" });

  test.each(["session/resume", "session/load"])(
    "by %s keeps its choices, and gives no call id twice",
    async (method) => {
      const first = await thread([write("a.txt"), "Done.", write("b.txt"), "Done."]);
      const { sessionId, cwd } = first;
      await first.request("session/set_mode", { sessionId, modeId: "auto-edit" });
      await first.send("Write a");
      await setter(first)("model", HAIKU);
      first.child.stdin.end();
      await first.done;

      const second = await first.connect();
      const opened = await second.request(method, { sessionId, cwd, mcpServers: [] });
      expect([opened.modes.currentModeId, current(opened).model]).toEqual(["auto-edit", HAIKU]);
      await second.prompt(sessionId, "Write b");
      expect([second.asked, second.calls().at(-1).status]).toEqual([[], "completed"]);
      const ids = [...first.calls(), ...second.calls()].map(({ toolCallId }) => toolCallId);
      expect(new Set(ids).size).toBe(ids.length);
    },
  );

  test("reads choices of format 1, but not a model that was on another server", async () => {
    const { send, request, sessionId, cwd, home } = await thread(["Done."], { config: { model: "claude-sonnet-5-5" } });
    await send("Hello");
    const stored = readFileSync(new URL("../../fixtures/formats/thread-choices-1.json", import.meta.url));
    writePrivateFile(join(home, `.local/state/jeevescli/runs/${sessionId}/editor.json`), stored);
    const opened = await request("session/resume", { sessionId, cwd });
    expect(current(opened)).toEqual({ mode: "auto-edit", model: "claude-sonnet-5-5", effort: "low" });
  });
});

describe("the terminal login", () => {
  test("is offered only to an editor with a terminal, and lets it open a thread", async () => {
    const { connect, terminal, cwd, server } = await project(["Hello."], {
      config: { base_url: null, provider: null, api_key: null },
    });
    expect((await connect()).introduction.authMethods.map(({ id }) => id)).toEqual(["api-key"]);
    const editor = await connect({ capabilities: { auth: { terminal: true } } });
    await expect(editor.request("session/new", { cwd, mcpServers: [] })).rejects.toMatchObject({ code: -32000 });

    const { args } = editor.introduction.authMethods.find(({ type }) => type === "terminal");
    const login = terminal(["acp", "--model", "local", ...args]);
    const answers = {
      "Which provider": "Another OpenAI-compatible server",
      "base URL": server.url,
      "API key": "hush-hush",
    };
    for (const [question, answer] of Object.entries(answers)) {
      await login.waitFor(question);
      login.send(answer);
    }
    expect(await login.exit()).toEqual({ code: 0, cooked: true });
    expect(login.text()).not.toContain("hush-hush");
    const ready = await connect({ args: ["--model", "local"] });
    await ready.prompt((await ready.request("session/new", { cwd, mcpServers: [] })).sessionId, "Hi");
    expect(server.requests[0].headers.authorization).toBe("Bearer hush-hush");
  });

  test("fails when the user leaves it", async () => {
    const { terminal } = await project([], { config: { base_url: null, provider: null, api_key: null } });
    const login = terminal(["acp", "--login"]);
    await login.waitFor("Which provider");
    login.type("\u0004");
    expect((await login.exit()).code).not.toBe(0);
  });

  test("replaces a key that is there", async () => {
    const { terminal, configPath } = await project([]);
    const login = terminal(["acp", "--login"]);
    await login.waitFor("Paste a new API key");
    login.send("fresh");
    expect((await login.exit()).code).toBe(0);
    expect(JSON.parse(readFileSync(configPath, "utf8")).api_key).toBe("fresh");
  });
});
