import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { diffContent } from "../../../src/cli/acp/call-content.js";
import { unifiedDiff } from "../../../src/workspace/line-diff.js";
import { call } from "../../support/agent.js";
import { eventually } from "../../support/cli.js";
import { scratch } from "../../support/scratch.js";
import { REFERENCE } from "../../tools/mcp/support.js";
import { project, thread } from "./support.js";

test("a run made on the command line is listed, told again in order, and goes on", async () => {
  const { cwd, run, connect, server } = await project([`Planning.${call("todo", { add: "Fix" })}`, "Planned.", "Hi."]);
  await run(["-p", "Make a plan"]);
  const editor = await connect();
  const { sessions } = await editor.request("session/list", { cwd });
  expect(sessions).toMatchObject([{ cwd, title: "Make a plan" }]);
  const [{ sessionId }] = sessions;
  await editor.request("session/load", { sessionId, cwd, mcpServers: [] });
  const told = editor.updates.flatMap(
    (update) => update.content?.text?.trim() ?? update.title ?? update.entries?.[0].content ?? [],
  );
  expect(told).toEqual(["Make a plan", "Planning.", "todo Fix", "Planned.", "Fix"]);
  await editor.prompt(sessionId, "Greet me");
  expect(server.prompts[2]).toContain("Make a plan");
});

test("an open thread can be resumed without being told again, and is gone once closed", async () => {
  const { cwd, sessionId, request, send, said } = await thread(["One.", "Two."]);
  await send("First");
  await request("session/resume", { sessionId, cwd });
  await send("Second");
  expect(said()).toBe("One.Two.");
  await request("session/close", { sessionId });
  await expect(send("Third")).rejects.toThrow(/not found/i);
});

test("threads keep their own folders and modes", async () => {
  const write = call("set_file", { name: "a.txt", content: "a" });
  const first = await thread([write, "Done.", write, "Refused."]);
  const cwd = scratch();
  const { sessionId } = await first.request("session/new", { cwd, mcpServers: [] });
  await first.request("session/set_mode", { sessionId, modeId: "yolo" });
  await first.prompt(sessionId, "Write");
  await first.send("Write");
  expect([cwd, first.cwd].map((folder) => existsSync(join(folder, "a.txt")))).toEqual([true, false]);
});

test("the editor's MCP servers are tools, with their variables, and are not saved", async () => {
  const mcpServers = [{ ...REFERENCE, name: "Every Thing", env: [{ name: "COLOUR", value: "mauve" }] }];
  const jeeves = await thread([call("Every_Thing__get-env"), "Done."], { mcpServers, choose: () => "yes" });
  await jeeves.send("Look");
  expect(jeeves.server.prompts[1]).toContain("mauve");
  expect(readFileSync(jeeves.configPath, "utf8")).not.toContain("mauve");
});

test("without a key, the editor is told to authenticate, and can once a key is saved", async () => {
  const { cwd, run, connect } = await project([], { config: { base_url: null, api_key: null } });
  const { request, introduction } = await connect();
  await expect(request("session/new", { cwd, mcpServers: [] })).rejects.toMatchObject({
    code: -32000,
    message: expect.stringContaining("jeeves api api_key KEY"),
  });
  await run(["api", "api_key", "dummy"]);
  expect(await request("authenticate", { methodId: introduction.authMethods[0].id })).toEqual({});
});

test("a bad folder or id is explained, and the server stays up", async () => {
  const { cwd, request, send } = await thread(["Hi."]);
  await expect(request("session/new", { cwd: "src", mcpServers: [] })).rejects.toThrow("absolute path");
  await expect(request("session/new", { cwd: join(cwd, "gone"), mcpServers: [] })).rejects.toThrow("gone");
  await expect(request("session/load", { sessionId: "nope", cwd, mcpServers: [] })).rejects.toThrow("No saved run");
  expect(await send("Hello")).toBe("end_turn");
});

test("when the editor leaves, a running command ends and Jeeves exits, having written only the protocol", async () => {
  const command = "echo $$ > pid; echo started; exec sleep 600";
  const jeeves = await thread([call("terminal", { command, timeout: "600" })], { args: ["--mode", "yolo"] });
  jeeves.send("Wait").catch(() => {});
  await eventually(() => expect(JSON.stringify(jeeves.calls()[0].content)).toContain("started"));
  jeeves.child.stdin.end();
  const { code, stdout } = await jeeves.done;
  expect(code).toBe(0);
  expect(
    new Set(
      stdout
        .trimEnd()
        .split("\n")
        .map((line) => JSON.parse(line).jsonrpc),
    ),
  ).toEqual(new Set(["2.0"]));
  const pid = Number(readFileSync(join(jeeves.cwd, "pid"), "utf8"));
  await eventually(() => expect(() => process.kill(pid, 0)).toThrow());
});

test.each([
  ["a\nb", "a\nc"],
  ["-- x\n\\ y\n", "@@ z\n\n"],
  ["gone\n", ""],
])("the diff from %j to %j gives both texts back", (oldText, newText) => {
  expect(diffContent("/f", unifiedDiff("f", oldText, newText))).toEqual([
    { type: "diff", path: "/f", oldText, newText },
  ]);
});
