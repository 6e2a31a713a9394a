import { execFile } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { batch } from "../batches/support.js";
import { thread } from "../cli/acp/support.js";
import { served, write } from "../cli/support.js";
import { eventually, JEEVES } from "../support/cli.js";
import { on, recorder } from "./support.js";

const settings = (hooks, rest = {}) => JSON.stringify({ hooks, ...rest });

function claudeHome({ home }, text) {
  mkdirSync(join(home, ".claude"));
  writeFileSync(join(home, ".claude/settings.json"), text);
}

test("context from SessionStart stays, and that from UserPromptSubmit goes with its request", async () => {
  const { command, events } = recorder();
  const hooks = {
    SessionStart: [...on("startup", "seq -f 'Ticket %g is open.' 200"), ...on("resume", "echo Welcome back.")],
    UserPromptSubmit: [...on("", "grep -q first && echo 'It is Friday.'; true"), ...on("", command)],
    SessionEnd: on("", command),
  };
  const jeeves = await served(["One.", "Two.", "Three."], { config: { hooks } });
  await jeeves.script(["first", "second"]);
  await jeeves.run(["-p", "-c", "third"]);
  const [first, second, third] = jeeves.server.requests.map(({ prompt }) => prompt);
  expect(first).toMatch(/Ticket 1 is open.*Ticket 100 is open.*Ticket 200 is open.*It is Friday/s);
  expect(second).toContain("Ticket 100 is open");
  expect(third).toContain("Welcome back.");
  const heard = events().map(({ prompt, hook_event_name }) => prompt ?? hook_event_name);
  expect(heard).toEqual(["first", "second", "SessionEnd", "third", "SessionEnd"]);
});

test("a request that a hook blocks reaches no model, and the conversation goes on", async () => {
  const hooks = { UserPromptSubmit: on("", "! grep -q hunter2 || { echo 'That is a password.' >&2; exit 2; }") };
  const jeeves = await served(["Fine."], { config: { hooks } });
  expect(await jeeves.run(["-p", "use hunter2"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("a password"),
  });
  await jeeves.script(["use hunter2", "hello"]);
  expect(jeeves.server.requests.map(({ prompt }) => prompt.includes("hunter2"))).toEqual([false]);
});

test("undo covers what formatters changed, in any file", async () => {
  const hooks = {
    PostToolUse: on("Edit|Write", "echo formatted | tee -a a.txt b.txt"),
    Stop: on("", "echo last >>a.txt"),
  };
  const files = { "a.txt": "a\n", "b.txt": "b\n" };
  const jeeves = await served([write("a.txt", "a\nmore\n"), "Done."], { files, config: { hooks, mode: "auto-edit" } });
  await jeeves.run(["-p", "task"]);
  expect([jeeves.file("a.txt"), jeeves.file("b.txt")]).toEqual(["a\nmore\nformatted\nlast\n", "b\nformatted\n"]);
  await jeeves.run(["undo"]);
  expect([jeeves.file("a.txt"), jeeves.file("b.txt")]).toEqual(["a\n", "b\n"]);
});

test("a project's hooks wait for trust, then add to the user's, and all are named", async () => {
  const { command, events } = recorder();
  const stop = (name) => ({ Stop: on("", `${command} # ${name}`) });
  const files = Object.fromEntries(
    [".jeeves/config.json", ".claude/settings.json", ".claude/settings.local.json"].map((name) => [
      name,
      settings(stop(name)),
    ]),
  );
  const jeeves = await served(["One.", "Two."], { files, config: { hooks: stop("own") } });
  claudeHome(jeeves, settings({ Stop: [...stop("own").Stop, ...stop("home").Stop] }));
  expect((await jeeves.run(["-p", "task"])).stderr).toMatch(/Skipped .*\.claude\/settings\.json.*not trusted/);
  expect(events()).toHaveLength(2);
  await jeeves.run(["trust"]);
  const { stderr } = await jeeves.run(["-p", "task"]);
  expect(stderr).toMatch(/hooks: .*Stop \(~\/\.claude\/settings\.json\), Stop \(\.claude\/settings\.json\)/);
  expect(events()).toHaveLength(2 + 5);
});

test.each([
  [{ claude_hooks: false }, {}],
  [{}, { disableAllHooks: true }],
])("Claude Code's hooks are left alone with %j here or %j there", async (config, rest) => {
  const { command, events } = recorder();
  const jeeves = await served(["Done."], { config });
  claudeHome(jeeves, settings({ Stop: on("", command) }, rest));
  expect((await jeeves.run(["-p", "task"])).code).toBe(0);
  expect(events()).toEqual([]);
});

test("each hook that cannot run is named, and the others run", async () => {
  const { command, events } = recorder();
  const hooks = {
    PreTooluse: on("", command),
    PreToolUse: [...on("(", command), { command }],
    Stop: [...on("", command), ...on("", command, { type: "prompt" }), ...on("", command, { timeout: "5" })],
  };
  const jeeves = await served(["Done."], { config: { hooks } });
  claudeHome(jeeves, "{ broken");
  const { code, stderr } = await jeeves.run(["-p", "task"]);
  const places = [
    "PreTooluse",
    "PreToolUse[0]: Invalid regular",
    "PreToolUse[1].hooks",
    '"prompt"',
    "hooks[0].timeout",
    "~/.claude",
  ];
  expect(places.filter((place) => !stderr.includes(place))).toEqual([]);
  expect([code, events().length]).toEqual([0, 1]);
});

test("Notification hears that Jeeves waits for permission", async () => {
  const { command, events } = recorder();
  const config = { hooks: { Notification: on("permission_prompt", command) } };
  const editor = await thread([write("a.txt", "x"), "Done."], { config });
  await editor.send("task");
  await eventually(() => expect(events()).toMatchObject([{ message: "Jeeves needs your permission to use set_file" }]));
});

test("the user's guards hold in a batch", async () => {
  const { jeeves, config, file, result } = await batch(["one"], ({ step }) =>
    step === 1 ? write("a.txt", "x") : "Done.",
  );
  writeFileSync(jeeves.configPath, JSON.stringify({ ...config, hooks: { PreToolUse: on("Write", "exit 2") } }));
  await jeeves.run(["batch", file]);
  expect(result("one")).toMatchObject({ refused: 1 });
});

test("a project's guard holds when Jeeves starts in a subfolder", async () => {
  const files = {
    ".git/HEAD": "",
    ".claude/settings.json": settings({ PreToolUse: on("Write", 'sh guard.sh && sh "$CLAUDE_PROJECT_DIR/deny.sh"') }),
    "guard.sh": "true",
    "deny.sh": "echo Frozen. >&2; exit 2",
    "sub/keep": "",
  };
  const jeeves = await served([write("a.txt", "x"), "Done."], { files });
  await jeeves.run(["trust"]);
  const options = { cwd: join(jeeves.cwd, "sub"), env: jeeves.env };
  const running = promisify(execFile)(process.execPath, [JEEVES, "-p", "task", "--mode", "yolo"], options);
  running.child.stdin.end();
  const { stderr } = await running;
  expect(stderr).toContain("A hook blocked this call: Frozen.");
});
