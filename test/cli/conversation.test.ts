import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SLASH_COMMANDS } from "../../src/cli/slash/index.js";
import { cli } from "../support/cli.js";
import { BUGGY, FIX, read, served, shell, write } from "./support.js";

const YOLO = ["--mode", "yolo"];

test("piped lines are a conversation in plain text, with no raw XML", async () => {
  // A language server on the PATH would add its notice.
  const config = { tools: { lsp: { enabled: false } } };
  const jeeves = await served([`Fixing.\n${FIX}`, "Fixed.", "Welcome."], { files: BUGGY, config });
  const { code, stdout } = await jeeves.script(["Fix sum", "", "Thanks\\", "a lot"], YOLO);
  expect(code).toBe(0);
  expect(stdout).toMatch(/Fixing\.\n✓ edit_file sum.js.*\n.*- .*a - b;\n.*\+ .*a \+ b;\nFixed\.\nWelcome\.\n/);
  expect(stdout).not.toContain("\x1b");
  expect(stdout).not.toContain("<");
  expect(jeeves.server.prompts[2]).toMatch(/Fix sum[\s\S]*Thanks\na lot/);
});

test("with no key, a request names what to set", async () => {
  const { code, stdout } = await cli().run([], "hello\n");
  expect(code).toBe(2);
  expect(stdout).toContain("ANTHROPIC_API_KEY");
});

test("/help lists every command", async () => {
  const { stdout } = await cli().run([], "/help\n");
  for (const { name } of SLASH_COMMANDS) expect(stdout).toMatch(new RegExp(`^/${name} `, "m"));
});

test("an unknown command and a bare key are not sent, a path is, and /exit leaves", async () => {
  const jeeves = await served(["Yes."]);
  const key = "sk-ant-0123456789abcdefghij";
  const { stdout } = await jeeves.script(["/hel", key, "/etc/hosts is a file", "/exit", "never"]);
  expect(stdout).toMatch(/Did you mean \/help\?[\s\S]*looks like an API key/);
  expect(jeeves.server.prompts).toEqual([expect.stringContaining("/etc/hosts is a file")]);
});

test("a failed request is told, and /continue takes it up", async () => {
  const jeeves = await served([{ status: 401 }, "Done."]);
  const { stdout } = await jeeves.script(["apples", "/continue", "/continue"]);
  expect(stdout).toMatch(/key[\s\S]*Done\.\nThere is no unfinished request/i);
  expect(jeeves.server.prompts[1]).toContain("apples");
});

test("/step takes one step for each Enter", async () => {
  const jeeves = await served([shell("touch a"), shell("touch b"), shell("touch c"), "Done."]);
  const { code, stdout } = await jeeves.script(["/step", "task", ""], YOLO);
  expect(code).toBe(0);
  expect(stdout.match(/Paused/g)).toHaveLength(2);
  expect(readdirSync(jeeves.cwd)).toEqual(["a", "b"]);
  expect((await jeeves.script(["/step", "/step", "/continue"], [...YOLO, "-c"])).stdout).toContain("Done.");
});

test("an approval shows the diff, and no with a word reaches the model", async () => {
  const jeeves = await served([FIX, "I will not."], { files: BUGGY });
  const { stdout } = await jeeves.script(["task", "leave sum alone"]);
  expect(stdout).toMatch(/- .*a - b;\n.*\+ .*a \+ b;\nAllow edit_file\?/);
  expect(jeeves.file("sum.js")).toContain("a - b");
  expect(jeeves.server.prompts[1]).toContain("leave sum alone");
});

test("always covers the same kind of command and no other, and the end of input is a no", async () => {
  const jeeves = await served([shell("touch a"), shell("touch a"), shell("mkdir b"), "Done."]);
  const { stdout } = await jeeves.script(["task", "always"]);
  expect(stdout.match(/^(Allow|✓|⊘)/gm)).toEqual(["Allow", "✓", "✓", "Allow", "⊘"]);
  expect(readdirSync(jeeves.cwd)).toEqual(["a"]);
});

test("ask_user takes an option by its number", async () => {
  const ask = "<ask_user><question>Which?</question><option>Red</option><option>Blue</option></ask_user>";
  const jeeves = await served([ask, "Done."]);
  expect((await jeeves.script(["task", "2"])).stdout).toMatch(/✓ ask_user.*Blue/);
});

test("a typed number that is itself an option means that option", async () => {
  const question = "<ask_user><question>Workers?</question><option>2</option><option>4</option></ask_user>";
  const { stdout } = await (await served([question, "Done."])).script(["task", "2"]);
  expect(stdout).toContain("The user said: 2");
});

test("/mode applies at once and is not saved, and /model is", async () => {
  const jeeves = await served(["One.", write("a", "x"), "Two."]);
  await jeeves.script(["/mode plan", "first", "/mode", "2", "/model m2", "second"]);
  expect(jeeves.server.prompts[0]).not.toContain("<set_file>");
  expect(jeeves.file("a")).toBe("x");
  expect(jeeves.server.requests[1].body.model).toBe("m2");
  expect([jeeves.saved().mode, jeeves.saved().model]).toEqual([undefined, "m2"]);
});

test("the user can read and correct the todo list, the notes and the open files", async () => {
  const memory = "<todo><add>wrong task</add><add>right task</add></todo><notes><add>wrong note</add></notes>";
  const jeeves = await served([memory + read("sum.js"), "One.", "Two."], { files: { ...BUGGY, "b c.txt": "BEE" } });
  const corrections = ["/todo remove 1", "/todo add my task", "/notes clear", "/notes add my note"];
  const files = ["/files close sum.js", "/files open b c.txt"];
  const show = ["/todo", "/notes", "/files"];
  const { stdout } = await jeeves.script(["task", ...show, ...corrections, ...files, "/help", ...show, "next"]);
  const [before, after] = stdout.split("One.")[1].split("Ctrl+D");
  expect(before).toMatch(/wrong task[\s\S]*right task[\s\S]*wrong note[\s\S]*sum\.js/);
  expect(after).toMatch(/right task[\s\S]*my task[\s\S]*my note[\s\S]*b c\.txt/);
  expect(after).not.toMatch(/wrong|sum\.js/);
  for (const text of ["my task", "my note", "BEE"]) expect(jeeves.server.prompts[2]).toContain(text);
});

test("/prompt shows the exact next prompt and the tokens in each part", async () => {
  const jeeves = await served([read("sum.js"), "Done."], { files: BUGGY });
  const { stdout } = await jeeves.script(["/step", "task", "/prompt", ""]);
  expect(stdout).toContain(jeeves.server.prompts[1].trimEnd());
  expect(stdout).toMatch(/system +[\d,]+\nrecord +\d+\n[\s\S]*total +[\d,]+ of 96,000/);
});

test("/cost adds up the run", async () => {
  const reply = { text: "Done.", usage: { input: 100, cacheRead: 300, output: 50, cost: 0.25 } };
  const { stdout } = await (await served([reply, reply], { wire: "chat" })).script(["one", "two", "/cost"]);
  expect(stdout).toMatch(/input +200\ncache reads +600 \(75% [\s\S]*output +100\ncost +\$0\.50/);
});

test("!command runs without approval, shows all its output, and the model sees it", async () => {
  const jeeves = await served(["Seen."]);
  const { stdout } = await jeeves.script(["!seq 1001 1040", "What did it print?"]);
  expect(stdout).toMatch(/1001\n[\s\S]*1040\n/);
  expect(jeeves.server.prompts[0]).toContain("1039");
});

test.each([
  ["--mode", "plan"],
  ["--profile", "minimal"],
])("!command runs under %s %s, which still binds the model", async (...flags) => {
  const jeeves = await served([shell("touch theirs"), "Seen."]);
  await jeeves.script(["!echo yes > mine", "task"], [...flags, "--allow", "terminal(touch *)"]);
  expect(jeeves.file("mine")).toBe("yes\n");
  expect(jeeves.server.prompts[1]).toContain("touch theirs");
  expect(() => jeeves.file("theirs")).toThrow("ENOENT");
});

test("a !command's questions go to the user, Enter alone answers, and the end of input ends it", async () => {
  const jeeves = await served([]);
  const asks = '!read -p "Name? " a; read -p "Licence? " b; echo "$a,$b" > got';
  const { stdout } = await jeeves.script([asks, "1", "", '!read -p "More? " c']);
  expect(jeeves.file("got")).toBe("1,\n");
  expect(stdout).toMatch(/More\?[\s\S]*killed job/);
  expect(stdout).not.toContain("<terminal>");
  expect(jeeves.server.prompts).toEqual([]);
});

test("a gap in a command's output is shown without the call that reads it", async () => {
  const { stdout } = await (await served([])).script(["!seq 1 50000"]);
  expect(stdout).toMatch(/… \d+ characters left out\n/);
  expect(stdout).not.toContain("<terminal>");
});

test("/new starts afresh, and /resume brings the old run back", async () => {
  const jeeves = await served(["One.", "Two.", "Three."]);
  await jeeves.script(["apples", "/new", "pears", "/resume nothing", "/resume", "1", "more"]);
  expect(jeeves.server.prompts.map((prompt) => /apples/.test(prompt))).toEqual([true, false, true]);
  expect(jeeves.server.prompts[2]).not.toContain("pears");
});

test("/diff and /undo cover a request's edits and commands, and the model is told", async () => {
  const jeeves = await served([FIX + shell("echo new > made"), "Done.", "Right."], { files: BUGGY });
  const { stdout } = await jeeves.script(["task", "/diff", "/undo", "/undo", "/undo x", "next"], YOLO);
  expect(stdout).toMatch(/\n\+new\n[\s\S]*Nothing to undo/);
  expect(readdirSync(jeeves.cwd)).toEqual(["sum.js"]);
  expect(jeeves.file("sum.js")).toBe(BUGGY["sum.js"]);
  expect(jeeves.server.prompts[2]).toMatch(/undid|undone/i);
});

test("/undo leaves what the user's own !command did", async () => {
  const jeeves = await served([write("theirs", "x"), "Done."]);
  await jeeves.script(["task", "!touch mine", "/undo"], YOLO);
  expect(readdirSync(jeeves.cwd)).toEqual(["mine"]);
});

test("jeeves undo goes back request by request, and keeps the user's later edits", async () => {
  const jeeves = await served([write("a", "1"), "Done.", write("b", "2") + write("c", "3"), "Done.", "Right."]);
  await jeeves.run(["-p", "first", ...YOLO]);
  await jeeves.run(["-p", "second", ...YOLO]);
  writeFileSync(join(jeeves.cwd, "c"), "mine");
  expect((await jeeves.run(["undo", "--diff"])).stdout).toContain("+2");
  expect((await jeeves.run(["undo"])).code).toBe(0);
  expect(readdirSync(jeeves.cwd)).toEqual(["a", "c"]);
  await jeeves.run(["undo"]);
  expect(readdirSync(jeeves.cwd)).toEqual(["c"]);
  expect((await jeeves.run(["undo", "0"])).code).toBe(2);
  await jeeves.run(["-p", "-c", "third"]);
  expect(jeeves.server.prompts[4]).toMatch(/undid|undone/i);
});
