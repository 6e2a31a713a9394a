import { expect, test } from "vitest";
import { eventually, JEEVES, openTerminal } from "../../support/cli.js";
import { BUGGY, held, read, served } from "../support.js";

const [CTRL_G, UP, LEFT] = ["\x07", "\x1b[A", "\x1b[D"];

test("Ctrl+G hands the draft and the keyboard to $EDITOR, and takes back what was saved", async () => {
  const files = { "edit.sh": 'echo "editing with $1"; read line; printf "\\n\\t%s\\n" "$line" >> "$2"' };
  const jeeves = await served(["Got it."], { files, env: { EDITOR: "sh edit.sh --wait" } });
  const terminal = await jeeves.screen();
  terminal.type(`begun${CTRL_G}`);
  await terminal.waitFor("editing with --wait");
  terminal.send("finished");
  await terminal.waitFor(/› begun\s+␉finished/);
  terminal.send("");
  await terminal.waitFor("Got it.");
  expect(jeeves.server.prompts[0]).toContain("begun\n\tfinished");
});

test.each([
  ["no-such-editor", "Set EDITOR"],
  ["false", "the draft is as it was"],
  ["kill -INT 0; true", "the draft is as it was"],
])("the draft outlives the editor %j", async (EDITOR, message) => {
  const terminal = await (await served([], { env: { EDITOR } })).screen();
  terminal.type(`begun${CTRL_G}`);
  await terminal.waitFor(new RegExp(`${message}[\\s\\S]*› begun`));
});

test("Ctrl+Z suspends, and fg brings the draft back", async () => {
  const { cwd, env } = await served([]);
  const terminal = openTerminal(["bash", "--norc"], cwd, env);
  terminal.send(`"${process.execPath}" "${JEEVES}"`);
  await terminal.waitFor("claude-sonnet");
  terminal.type("begun\x1a");
  await terminal.waitFor("Stopped");
  terminal.send("fg");
  await terminal.waitFor(/Stopped[\s\S]*› begun/);
  terminal.send("\x15/exit");
  await terminal.waitFor(/› \/exit[\s\S]*bash-/);
  terminal.send("exit");
  expect((await terminal.exit()).code).toBe(0);
});

test("a message shows as queued until the step ends", async () => {
  const first = held(read("sum.js"));
  const terminal = await (await served([first.reply, "Over."], { files: BUGGY })).screen(["task"]);
  await terminal.waitFor("Working");
  terminal.send("use tabs");
  await terminal.waitFor("queued: use tabs");
  first.release();
  expect(await terminal.waitFor(/read_file[\s\S]*› use tabs\n\nOver\./)).not.toContain("queued");
});

test.each([
  ["Up", UP],
  ["Esc", "\x1b"],
])("%s puts a queued message back in the editor, and the model never sees it", async (_, key) => {
  const first = held("Over.");
  const jeeves = await served([first.reply]);
  const terminal = await jeeves.screen(["task"]);
  await eventually(() => expect(jeeves.server.requests).toHaveLength(1));
  terminal.send("a slip");
  await terminal.waitFor("queued: a slip");
  terminal.type(key);
  await terminal.waitFor(/─\n› a slip/);
  first.release();
  await terminal.waitFor(/(Over\.|goes on\.)\n\n─/);
  expect(jeeves.server.requests).toHaveLength(1);
});

test("/then waits for the answer, and is a request of its own", async () => {
  const first = held(read("sum.js"));
  const jeeves = await served([first.reply, "One.", "Two."], { files: BUGGY });
  const terminal = await jeeves.screen(["task"]);
  await terminal.waitFor("Working");
  terminal.send("/then tidy up");
  await terminal.waitFor("runs next: /then tidy up");
  first.release();
  await terminal.waitFor("Two.");
  expect(jeeves.server.prompts.map((prompt) => prompt.includes("tidy up"))).toEqual([false, false, true]);
});

test("Esc twice offers the requests, and the one that is rewound returns to the editor", async () => {
  const terminal = await (await served(["Over."])).screen(["first try"]);
  await terminal.waitFor(/Over\.\n\n─/);
  terminal.type("\x1b");
  await terminal.waitFor("Esc again to rewind");
  terminal.type("\x1b");
  await terminal.waitFor("which request?");
  terminal.send("");
  await terminal.waitFor(/The run is back[\s\S]*─\n› first try/);
});

test("Tab completes a bare path, quoted for the shell", async () => {
  const terminal = await (await served([], { files: { "src/my notes.txt": "THE NOTES" } })).screen();
  terminal.type("!cat src/my\t");
  await terminal.waitFor("!cat 'src/my notes.txt'");
  terminal.send("");
  await terminal.waitFor("THE NOTES");
});

test("the cursor keeps its place in a masked draft", async () => {
  const terminal = await (await served([])).screen();
  terminal.type(`/api api_key abcdef\nnext${LEFT.repeat(8)}`);
  await terminal.waitFor(/api_key •{6}/);
  await eventually(() => expect(terminal.screen.buffer.active.cursorX).toBe("› /api api_key abc".length));
});

test("the footer names the folder's branch", async () => {
  const jeeves = await served([], { files: { ".git/HEAD": "ref: refs/heads/fix/sum\n" } });
  await (await jeeves.screen()).waitFor(/\(fix\/sum\)$/);
});
