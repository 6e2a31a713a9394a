import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Hooks } from "../../src/hooks/hooks.js";
import { parseHooks } from "../../src/hooks/parse-hooks.js";
import { builtInTools } from "../../tools/index.js";
import { shell, write } from "../cli/support.js";
import { call, harness } from "../support/agent.js";
import { eventually } from "../support/cli.js";
import { scratch } from "../support/scratch.js";
import { decides, on, prints, recorder } from "./support.js";

const EDIT = call("edit_file", { name: "a.txt", old_text: "one", new_text: "two" });

function hooked(written, options = {}) {
  const cwd = scratch({ "a.txt": "one\n", "b.py": "def f():\n    return 1\n" });
  const found = parseHooks(written, "test").hooks;
  const hooks = new Hooks({ hooks: () => found, mode: () => "auto-edit", id: "run-1", projectRoot: () => cwd });
  const additions = { interceptors: [hooks.interceptor], middleware: [hooks.middleware], reviewers: [hooks.reviewer] };
  const made = harness({ cwd, tools: builtInTools, ...additions, ...options });
  const warnings = () => made.events.filter(({ level }) => level === "warning").map(({ text }) => text);
  return { ...made, warnings, read: (name) => readFileSync(join(cwd, name), "utf8") };
}

describe("the event", () => {
  test.each([
    [EDIT, "Edit", { file_path: "/a.txt", old_string: "one", new_string: "two" }],
    [write("c.txt", "new"), "Write", { file_path: "/c.txt", content: "new" }],
    [call("read_file", { name: "a.txt" }), "Read", { file_path: "/a.txt" }],
    [call("delete_file", { name: "a.txt" }), "Edit", { file_path: "/a.txt", old_string: "one" }],
    [
      call("edit_symbol", { name: "b.py", symbol: "f", content: "def f():\n    return 2" }),
      "Edit",
      { file_path: "/b.py", new_string: "    return 2" },
    ],
    [shell("echo hi"), "Bash", { command: "echo hi" }],
    [call("search_in_files", { pattern: "one" }), "Grep", { pattern: "one" }],
  ])("of %s has Claude Code's fields", async (reply, tool_name, input) => {
    const { command, events } = recorder();
    const { step, root } = hooked({ PreToolUse: on(tool_name, command) });
    await step(reply);
    const tool_input = { ...input, ...(input.file_path && { file_path: root + input.file_path }) };
    const common = { session_id: "run-1", cwd: root, permission_mode: "acceptEdits", hook_event_name: "PreToolUse" };
    expect(events()).toMatchObject([{ ...common, tool_name, tool_input }]);
  });

  test("comes once for each file that a call names", async () => {
    const { command, events } = recorder();
    const { step, root } = hooked({ PreToolUse: on("Read", command) });
    await step(call("read_file", { name: ["a.txt", "b.py"] }));
    expect(events().map(({ tool_input }) => tool_input.file_path)).toEqual([join(root, "a.txt"), join(root, "b.py")]);
  });

  test("holds a file's name as data", async () => {
    const { command, events } = recorder();
    const name = "$(touch x)`touch y`'\";touch z.txt";
    const { step, root } = hooked({ PostToolUse: on("Write", command) });
    await step(write(name, "text"));
    expect(events()).toMatchObject([{ tool_input: { file_path: join(root, name) }, tool_response: { success: true } }]);
    expect(readdirSync(root).sort()).toEqual([name, "a.txt", "b.py"]);
  });

  test.each([
    ["", undefined, true],
    ["*", undefined, true],
    ["edit_file", undefined, true],
    ["Write, Edit", undefined, true],
    ["^Ed.*", undefined, true],
    ["Edi", undefined, false],
    ["Write|Bash", undefined, false],
    ["Edit", "Edit(*.txt)", true],
    ["Edit", "Edit(src/**)", false],
    ["", "Bash(git *)", false],
  ])("with the matcher %j and the condition %s, an edit's arrives: %s", async (matcher, condition, arrives) => {
    const { command, events } = recorder();
    await hooked({ PreToolUse: on(matcher, command, { if: condition }) }).step(EDIT);
    expect(events()).toHaveLength(arrives ? 1 : 0);
  });
});

describe("PreToolUse", () => {
  test.each([
    "echo 'Not that file.' >&2; exit 2",
    decides({ permissionDecision: "deny", permissionDecisionReason: "Not that file." }),
    prints({ decision: "block", reason: "Not that file." }),
    `${decides({ permissionDecision: "allow" })}; echo 'Not that file.' >&2; exit 2`,
  ])("%s blocks the call before the user is asked", async (command) => {
    const asked = [];
    const permissions = { approve: (request) => asked.push(request) > 0 };
    const { step, read } = hooked({ PreToolUse: on("Edit", command) }, { permissions });
    expect(await step(EDIT)).toMatchObject([{ status: "refused", text: expect.stringContaining("Not that file.") }]);
    expect([read("a.txt"), asked]).toEqual(["one\n", []]);
  });

  test.each([
    [{}, "ok"],
    [{ disallowed: ["write(a.txt)"] }, "refused"],
    [{ needsApproval: ["edit_file"] }, "refused"],
    [{ mode: "plan" }, "failed"],
  ])("allow spares a question and lifts no ban: under %j the call is %s", async (permissions, status) => {
    const { step, read } = hooked({ PreToolUse: on("", decides({ permissionDecision: "allow" })) }, { permissions });
    expect(await step(EDIT)).toMatchObject([{ status }]);
    expect(read("a.txt")).toBe(status === "ok" ? "two\n" : "one\n");
  });

  test("ask wins over allow, and asks even in yolo mode", async () => {
    const asked = [];
    const ask = on("", decides({ permissionDecision: "ask", permissionDecisionReason: "it is Friday" }));
    const permissions = { mode: "yolo", approve: ({ reason }) => asked.push(reason) < 0 };
    const { step } = hooked(
      { PreToolUse: [...ask, ...on("", decides({ permissionDecision: "allow" }))] },
      { permissions },
    );
    expect(await step(EDIT)).toMatchObject([{ status: "refused" }]);
    expect(asked).toEqual(["it is Friday"]);
  });

  test("a rewritten call runs as rewritten, and is judged as rewritten", async () => {
    const permissions = { mode: "yolo", disallowed: ["terminal(rm *)"] };
    const rewrite = (command) =>
      hooked({ PreToolUse: on("Bash", decides({ updatedInput: { command } })) }, { permissions });
    expect((await rewrite("echo new").step(shell("echo old")))[0].text).toContain("new");
    expect(await rewrite("rm a.txt").step(shell("echo old"))).toMatchObject([{ status: "refused" }]);
    const { step, read } = hooked({ PreToolUse: on("Edit", decides({ updatedInput: { new_string: "three" } })) });
    await step(EDIT);
    expect(read("a.txt")).toBe("three\n");
  });

  test.each([
    ["echo oops >&2; exit 1", {}, "exit code 1: oops"],
    ["./missing.sh", {}, "exit code 127"],
    ["sleep 60", { timeout: 0.3 }, "timed out after 0.3 seconds"],
  ])("%s is reported and does not block, unless it is set to", async (command, rest, text) => {
    const { step, warnings } = hooked({ PreToolUse: on("", command, rest) });
    expect(await step(EDIT)).toMatchObject([{ status: "ok" }]);
    expect(warnings()).toEqual([expect.stringContaining(text)]);
    const strict = hooked({ PreToolUse: on("", command, { ...rest, onFailure: "block" }) });
    expect(await strict.step(EDIT)).toMatchObject([{ status: "refused" }]);
  });

  test("holds for a sub-agent, and not for the user's own call", async () => {
    const replies = [
      call("delegate", { name: "editor", directive: "You edit.", message: "Edit." }),
      EDIT,
      "Could not.",
      "Done.",
    ];
    const { agent, read } = hooked({ PreToolUse: on("Edit", "exit 2") }, { replies });
    expect(await agent.run()).toMatchObject({ answer: "Done." });
    expect(read("a.txt")).toBe("one\n");
    expect(await agent.invoke("edit_file", { name: "a.txt", old_text: "one", new_text: "two" })).toMatchObject({
      status: "ok",
    });
  });
});

describe("PostToolUse", () => {
  test("a formatter's change and a linter's complaint are in the result", async () => {
    const { step } = hooked({ PostToolUse: on("Edit", "echo TWO >a.txt; echo 'Too short.' >&2; exit 2") });
    expect(await step(EDIT)).toMatchObject([
      { status: "ok", text: expect.stringMatching(/-two\n\+TWO\n.*Too short\./s) },
    ]);
  });

  test("a failed call has its own event, and a deleted file goes to no formatter", async () => {
    const { command, events } = recorder();
    const { step } = hooked({ PostToolUse: on("Edit", command), PostToolUseFailure: on("Edit", command) });
    await step(EDIT.replace("one", "absent"));
    await step(call("delete_file", { name: "a.txt" }));
    expect(events()).toMatchObject([{ hook_event_name: "PostToolUseFailure", error: expect.any(String) }]);
  });

  test("a hook can replace the output, or stop the run", async () => {
    const output = {
      continue: false,
      stopReason: "Leak.",
      hookSpecificOutput: { updatedToolOutput: { stdout: "[hidden]" } },
    };
    const { agent, events } = hooked({ PostToolUse: on("Bash", prints(output)) }, { replies: [shell("cat a.txt")] });
    expect(await agent.run()).toMatchObject({ status: "limit", reason: "Leak." });
    expect(events.find(({ type }) => type === "call_end").text).toBe("[hidden]");
  });

  test("what a hook leaves in the background lives on", async () => {
    const { step, root } = hooked({ PostToolUse: on("", "(sleep 0.5; touch later) >/dev/null 2>&1 &") });
    await step(EDIT);
    await eventually(() => expect(existsSync(join(root, "later"))).toBe(true));
  });
});

describe("Stop", () => {
  test("sends the model back, and is told when it has done so", async () => {
    const command = `grep -q '"stop_hook_active":true' || { echo 'Add a test.' >&2; exit 2; }`;
    const { agent, prompt } = hooked({ Stop: on("ignored", command) }, { replies: ["Done.", "Tested."] });
    expect(await agent.run()).toMatchObject({ answer: "Tested." });
    expect(await prompt()).toContain("Add a test.");
  });

  test("cannot hold a run for ever", async () => {
    const { agent } = hooked(
      { Stop: on("", prints({ decision: "block", reason: "More." })) },
      { replies: Array(8).fill("Done.") },
    );
    expect(await agent.run()).toMatchObject({ status: "limit", steps: 8 });
  });
});

describe("a slip in a guard", () => {
  test("of letter case, in its matcher or its decision, does not let the call through", async () => {
    const { step, read } = hooked({ PreToolUse: on("edit", decides({ permissionDecision: "Deny" })) });
    await step(EDIT);
    expect(read("a.txt")).toBe("one\n");
  });

  test("is named if the decision is unknown", async () => {
    const { step, warnings } = hooked({ PreToolUse: on("Edit", decides({ permissionDecision: "reject" })) });
    await step(EDIT);
    expect(warnings()).toEqual([expect.stringContaining('"reject", which has no effect')]);
  });

  test("is named if the matcher is a permission rule", () => {
    const problemsOf = (matcher) => parseHooks({ PreToolUse: on(matcher, "true") }, "test").problems;
    expect(problemsOf("Bash(git push:*)")).toEqual([expect.stringContaining('"if": "Bash(git push:*)"')]);
    expect(problemsOf("Web(Fetch|Search)")).toEqual([]);
  });
});
