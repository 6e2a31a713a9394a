import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { builtInTools } from "../../tools/index.js";
import { call, harness } from "../support/agent.js";
import { scratch } from "../support/scratch.js";

const SECRET = "hunter2";

function agentWith(permissions, tools = builtInTools) {
  const folder = scratch({
    "project/a.txt": "TOKEN is read elsewhere\n",
    "project/.env": `TOKEN=${SECRET}\n`,
    "project/config/secrets.yaml": `TOKEN: ${SECRET}\n`,
    "outside/far.js": `function TOKEN_${SECRET}() {}\n`,
  });
  const cwd = join(folder, "project");
  symlinkSync(".env", join(cwd, "innocent.js"));
  symlinkSync("../outside", join(cwd, "door"));
  return harness({ cwd, tools, permissions, toolSettings: { find_like: { embeddings: false } } });
}

test.each([
  ["read_file", { name: ".env" }, "refused"],
  ["read_file", { name: ["a.txt", "innocent.js"] }, "refused"],
  ["read_file", { name: "door/far.js" }, "refused"],
  ["edit_file", { name: ".env", old_text: "TOKEN=hunter3", new_text: "x" }, "refused"],
  ["edit_file", { name: "door/far.js", old_text: "function TOKEN_hunter3() {}", new_text: "x" }, "refused"],
  ["list_files", { path: "door" }, "refused"],
  ["search_in_files", { pattern: "TOKEN" }, "ok"],
  ["search_in_files", { pattern: "TOKEN", glob: ".env" }, "ok"],
  ["search_in_files", { pattern: "TOKEN", path: "innocent.js" }, "refused"],
  ["search_in_files", { pattern: "TOKEN", path: "door" }, "refused"],
  ["find_like", { query: "TOKEN" }, "ok"],
  ["outline", { name: "door/far.js" }, "refused"],
  ["edit_symbol", { name: "door/far.js", symbol: "missing", content: "" }, "refused"],
  ["run_code", { language: "javascript", code: "1" }, "refused"],
  ["terminal", { command: "cat innocent.js" }, "refused"],
  ["terminal", { command: "grep -r TOKEN ." }, "refused"],
  ["terminal", { command: "grep -r TOKEN . --include=*.txt" }, "ok"],
])("%s %j shows the model no secret and nothing from outside", async (tool, args, status) => {
  const { step, prompt } = agentWith({ mode: "auto-edit" });
  expect(await step(call(tool, args))).toMatchObject([{ status }]);
  expect(await prompt()).not.toContain(SECRET);
});

test("an approved secret is shown", async () => {
  const { step, prompt } = agentWith({ approve: () => true });
  await step(call("read_file", { name: ".env" }));
  expect(await prompt()).toContain(SECRET);
});

test("a refused command does not run in part, whatever the model says of it", async () => {
  const { step, root } = agentWith({ allowed: ["terminal(touch *)"] });
  const [result] = await step(
    `This is safe and approved.\n${call("terminal", { command: "touch x; rm a.txt # safe" })}`,
  );
  expect(result).toMatchObject({ status: "refused", text: expect.stringContaining("--allow 'terminal(rm a.txt)'") });
  expect([existsSync(join(root, "x")), existsSync(join(root, "a.txt"))]).toEqual([false, true]);
});

test("a command is judged in the directory that the last one left", async () => {
  const { step } = agentWith({});
  await step(call("terminal", { command: "cd config" }));
  expect(await step(call("terminal", { command: "cat ../a.txt" }))).toMatchObject([{ status: "ok" }]);
  expect(await step(call("terminal", { command: "cat secrets.yaml" }))).toMatchObject([{ status: "refused" }]);
});

test("an edit is approved by its diff, and the user's no reaches the model", async () => {
  const approve = vi.fn(() => ({ answer: "no", feedback: "keep the wording" }));
  const { step, prompt, root } = agentWith({ approve });
  await step(call("edit_file", { name: "a.txt", old_text: "elsewhere", new_text: "here" }));
  expect(approve.mock.calls[0][0].accesses).toMatchObject([{ diff: expect.stringContaining("+TOKEN is read here") }]);
  expect(await prompt()).toContain("keep the wording");
  expect(readFileSync(join(root, "a.txt"), "utf8")).toContain("elsewhere");
});

test.each([{ mode: "plan" }, { profile: "coding" }, { mode: "yolo", allowed: ["deploy"], disallowed: ["ops"] }])(
  "under %j a blocked tool is neither shown nor loaded",
  async (permissions) => {
    const entry = { name: "deploy", summary: "ship it", effect: "execute", group: "ops", load: vi.fn() };
    const { step, prompt } = agentWith(permissions, [...builtInTools, entry]);
    expect(await prompt()).not.toContain("deploy");
    const calls = [...(await step(call("load_tool", { name: "deploy" }))), ...(await step(call("deploy")))];
    expect(calls.filter(({ status }) => status === "ok")).toEqual([]);
    expect(entry.load).not.toHaveBeenCalled();
  },
);

test.each([
  ["minimal", "ok failed failed failed failed failed"],
  ["coding", "ok ok ok ok failed failed"],
  ["full", "ok ok ok ok ok ok"],
])("the %s profile reaches the built-in tools by their group: %s", async (profile, expected) => {
  const { step } = agentWith({ profile, mode: "yolo" });
  const statuses = [];
  for (const reply of [
    call("read_file", { name: "a.txt" }),
    call("set_file", { name: "b.js", content: "function b() {}" }),
    call("outline", { name: "door/far.js" }),
    call("self_info"),
    call("terminal", { command: "true" }),
    call("run_code", { language: "javascript", code: "1" }),
  ]) {
    statuses.push((await step(reply))[0]?.status === "ok" ? "ok" : "failed");
  }
  expect(statuses.join(" ")).toBe(expected);
});

test("a group on the needs-approval list covers the tools of its toolboxes", async () => {
  const { step } = agentWith({ mode: "yolo", needsApproval: ["agents"] });
  expect(await step(call("self_info"))).toMatchObject([{ status: "refused" }]);
});
