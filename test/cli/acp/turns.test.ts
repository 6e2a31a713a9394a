import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { call } from "../../support/agent.js";
import { eventually } from "../../support/cli.js";
import { thread } from "./support.js";

const files = { "sum.js": "const sum = (a, b) => a - b;\n" };
const EDIT = call("edit_file", { name: "sum.js", old_text: "a - b", new_text: "a + b" });
const sumIn = (cwd) => readFileSync(join(cwd, "sum.js"), "utf8");
const write = (name) => call("set_file", { name, content: "text\n" });

test("prose and reasoning stream apart, with the prompt's size and the cost", async () => {
  const jeeves = await thread([{ text: "The answer comes in several pieces.", reasoning: "Let me think." }]);
  expect(await jeeves.send("Hello")).toBe("end_turn");
  expect(jeeves.said()).toBe("The answer comes in several pieces.");
  expect(jeeves.all("agent_message_chunk").length).toBeGreaterThan(1);
  expect(jeeves.said("agent_thought_chunk")).toBe("Let me think.");
  expect(jeeves.all("usage_update")).toMatchObject([{ size: 96_000, cost: { currency: "USD" } }]);
});

test("an edit is approved by its diff, shown with its diff, and can be undone", async () => {
  const jeeves = await thread([EDIT, "Fixed."], { files, choose: () => "yes" });
  await jeeves.send("Fix @sum.js");
  const path = join(jeeves.cwd, "sum.js");
  const diff = { type: "diff", path, oldText: files["sum.js"], newText: "const sum = (a, b) => a + b;\n" };
  const edit = jeeves.calls().at(-1);
  expect(edit).toMatchObject({ title: "edit_file sum.js", kind: "edit", status: "completed", locations: [{ path }] });
  expect(edit.content).toContainEqual(diff);
  expect(jeeves.asked).toMatchObject([
    { toolCall: { toolCallId: edit.toolCallId, content: expect.arrayContaining([diff]) } },
  ]);
  expect([sumIn(jeeves.cwd), jeeves.said()]).toEqual([diff.newText, "Fixed."]);

  expect(jeeves.all("available_commands_update")[0].availableCommands.map(({ name }) => name)).toContain("undo");
  await jeeves.send("/undo");
  expect(sumIn(jeeves.cwd)).toBe(files["sum.js"]);
});

test.each([
  ["no", () => "no"],
  ["an option that was not offered", () => "maybe"],
  ["an error", () => Promise.reject(new Error("No dialog"))],
])("an editor that answers %s refuses the change", async (_, choose) => {
  const jeeves = await thread([write("new.txt"), "Very well."], { choose });
  expect(await jeeves.send("Write")).toBe("end_turn");
  expect(jeeves.calls()).toMatchObject([{ status: "failed" }]);
  expect(existsSync(join(jeeves.cwd, "new.txt"))).toBe(false);
});

test("always is asked once", async () => {
  const jeeves = await thread([write("a.txt") + write("b.txt"), "Done."], { choose: () => "always" });
  await jeeves.send("Write");
  expect(jeeves.asked).toHaveLength(1);
  expect(jeeves.calls().map(({ status, content }) => [status, content[0].oldText])).toEqual([
    ["completed", null],
    ["completed", null],
  ]);
});

test("a command is shown whole before it runs, and its output after", async () => {
  const jeeves = await thread([call("terminal", { command: "touch made\necho $((6 * 7))" }), "Done."], {
    choose: () => "yes",
  });
  await jeeves.send("Run");
  expect(jeeves.asked[0].toolCall.content[0].content.text).toContain("touch made\necho $((6 * 7))");
  expect(jeeves.calls()).toMatchObject([
    { kind: "execute", content: [{ content: { text: expect.stringContaining("42") } }] },
  ]);
});

test("a sub-agent's calls are listed and approved under its name, and its prose is not the answer", async () => {
  const delegate = call("delegate", { name: "scribe", directive: "Write files.", message: "Write a.txt" });
  const jeeves = await thread([delegate, write("a.txt"), "Written.", "Done."], { choose: () => "yes" });
  await jeeves.send("Delegate");
  expect(jeeves.asked.map(({ toolCall }) => toolCall.title)).toEqual(["scribe › set_file a.txt"]);
  expect(jeeves.calls().map(({ status }) => status)).toEqual(["completed", "completed"]);
  expect(jeeves.said()).toBe("Done.");
});

test("the todo list is the plan", async () => {
  const jeeves = await thread([call("todo", { add: ["Read", "Fix", "Test"] }), call("todo", { done: "1" }), "Done."]);
  await jeeves.send("Plan");
  expect(
    jeeves
      .all("plan")
      .at(-1)
      .entries.map(({ content, status }) => `${content} ${status}`),
  ).toEqual(["Read completed", "Fix in_progress", "Test pending"]);
});

test("/help lists only what works in an editor", async () => {
  const jeeves = await thread([]);
  await jeeves.send("/help");
  expect(jeeves.said()).toContain("/undo");
  expect(jeeves.said()).not.toMatch(/!COMMAND|\/exit/);
});

test("the mode starts from the flag, and can be changed from either side", async () => {
  const jeeves = await thread([write("a.txt"), "Done."], { args: ["--mode", "plan"] });
  const { sessionId, modes } = jeeves;
  expect(modes).toMatchObject({ currentModeId: "plan", availableModes: { length: 4 } });
  await expect(jeeves.request("session/set_mode", { sessionId, modeId: "wild" })).rejects.toThrow("must be one of");
  await jeeves.request("session/set_mode", { sessionId, modeId: "auto-edit" });
  await jeeves.send("Write");
  expect([jeeves.asked, existsSync(join(jeeves.cwd, "a.txt"))]).toEqual([[], true]);
  await jeeves.send("/mode default");
  expect(jeeves.all("current_mode_update").at(-1).currentModeId).toBe("default");
});

test("a question is put as a form", async () => {
  const jeeves = await thread([call("ask_user", { question: "Colour?", option: ["Red", "Blue"] }), "Done."], {
    capabilities: { elicitation: { form: {} } },
    fill: ({ requestedSchema }) => ({
      action: "accept",
      content: { chosen: `${requestedSchema.properties.chosen.enum[1]}ish` },
    }),
  });
  await jeeves.send("Paint");
  expect(jeeves.server.prompts[1]).toContain("Blueish");
});

describe("a turn that stops short", () => {
  test("is cancelled mid-reply, and the thread goes on", async () => {
    const jeeves = await thread([{ text: "Thinking it over.\n", fault: "silence" }, "Back."]);
    const turn = jeeves.send("First");
    await eventually(() => expect(jeeves.said()).toContain("Thinking"));
    await jeeves.cancel(jeeves.sessionId);
    expect(await turn).toBe("cancelled");
    expect(await jeeves.send("Second")).toBe("end_turn");
  });

  test("is cancelled by the next message while a permission request goes unanswered", async () => {
    const jeeves = await thread([write("a.txt"), "Back."], { choose: () => new Promise(() => {}) });
    const turn = jeeves.send("Write");
    await eventually(() => expect(jeeves.asked).toHaveLength(1));
    expect(await Promise.all([turn, jeeves.send("Never mind")])).toEqual(["cancelled", "end_turn"]);
    expect(jeeves.calls()).toMatchObject([{ status: "failed" }]);
    expect(existsSync(join(jeeves.cwd, "a.txt"))).toBe(false);
  });

  test("at a limit says why, and goes on with /continue", async () => {
    const options = { args: ["--max-steps", "1"], capabilities: { session: { notices: {} } } };
    const jeeves = await thread([call("list_files", {}), "Done."], options);
    expect(await jeeves.send("Look")).toBe("max_turn_requests");
    expect(jeeves.all("notice").at(-1).title).toContain("/continue");
    expect([await jeeves.send("/continue"), jeeves.said()]).toEqual(["end_turn", "Done."]);
  });

  test("on the provider's error gives the cause and the fix, after visible retries", async () => {
    const jeeves = await thread([
      { status: 500, headers: { "retry-after": "0" } },
      { status: 401, message: "Bad key" },
    ]);
    await expect(jeeves.send("Hello")).rejects.toThrow(/Bad key\. Check the key/);
    expect(jeeves.said()).toContain("> Retry 1");
  });
});

describe("attachments", () => {
  const PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==";
  const uri = ({ cwd }, name) => pathToFileURL(join(cwd, name)).href;

  test("a linked or whole file is opened, a selection is quoted, and an image reaches the model", async () => {
    const contents = {
      "a b.txt": "linked text",
      "whole.txt": "entire prose",
      "part.txt": "unselected",
      "other.txt": "unnamed",
    };
    const jeeves = await thread(["Seen."], { files: contents });
    await jeeves.send([
      { type: "text", text: "Look at" },
      { type: "resource_link", name: "a b.txt", uri: uri(jeeves, "a b.txt") },
      { type: "resource", resource: { uri: uri(jeeves, "whole.txt"), text: "entire prose" } },
      { type: "resource", resource: { uri: `${uri(jeeves, "part.txt")}#L2`, text: "see @other.txt" } },
      { type: "image", mimeType: "image/png", data: PIXEL },
    ]);
    const [{ prompt, body }] = jeeves.server.requests;
    expect([...new Set(prompt.match(/linked text|entire prose|see @other.txt|unselected|unnamed/g))].sort()).toEqual([
      "entire prose",
      "linked text",
      "see @other.txt",
    ]);
    expect(JSON.stringify(body)).toContain(PIXEL);
  });

  test.each([
    [[{ type: "audio", mimeType: "audio/wav", data: "" }], "cannot take audio"],
    [" ", "message is empty"],
    ["sk-ant-0123456789abcdefghijkl", "looks like an API key"],
    ["/nonsense", "There is no /nonsense"],
  ])("%j is refused, and not sent", async (prompt, words) => {
    const jeeves = await thread([]);
    await expect(jeeves.send(prompt)).rejects.toThrow(words);
    expect(jeeves.server.requests).toEqual([]);
  });
});
