import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, eventually } from "../support/cli.js";
import { BUGGY, FIX, held, KEY, read, served, shell } from "./support.js";

const YOLO = ["--mode", "yolo"];
const [ESC, UP, DOWN, CTRL_C, CTRL_D] = ["\x1b", "\x1b[A", "\x1b[B", "\x03", "\x04"];
const paste = (text: string) => `\x1b[200~${text}\x1b[201~`;
const count = (text: string, part: string) => text.split(part).length - 1;
const idle = (terminal) => eventually(() => expect(terminal.text()).not.toContain("Working"));

test("a run shows Markdown, tidy calls, a coloured diff, the todo list and the footer", async () => {
  const answer = { text: "**Fixed** it:\n\n```js\nconst x = 1;\n```", usage: { input: 250, cacheRead: 750 } };
  const first = { text: `<todo><add>Check the rest</add></todo>${FIX}`, usage: answer.usage };
  const terminal = await (await served([first, answer], { files: BUGGY })).screen(YOLO);
  terminal.send("Fix sum");
  const shown = await terminal.waitFor(/const x = 1;[\s\S]*75% cached · ~\$/);
  expect(shown).toMatch(/✓ edit_file sum.js.*\n +1 - .*a - b;\n +1 \+ .*a \+ b;\n\nFixed it:/);
  expect(shown).toMatch(/○ Check the rest\n[\s\S]*claude-sonnet-5-5 · yolo · [\d.]+k?\/\d+k/);
  expect(shown).not.toContain("<");
  expect(terminal.raw()).toContain("\x1b[32m+ export");
  expect(terminal.raw()).toContain("\x1b[35mconst");
});

test("a command's output shows while it runs, and Esc ends it and keeps the state", async () => {
  const replies = ["<notes><add>the kept note</add></notes>", shell("echo $((6*7))th; sleep 600"), "Went on."];
  const jeeves = await served(replies);
  const terminal = await jeeves.screen(YOLO);
  terminal.send("task");
  await terminal.waitFor("│ 42th");
  terminal.type(ESC);
  await terminal.waitFor(/│ 42th[\s\S]*Interrupted\./);
  terminal.send("/continue");
  await terminal.waitFor("Went on.");
  expect(jeeves.server.prompts[2]).toContain("the kept note");
});

test("Esc ends a request that the model never answers", async () => {
  const jeeves = await served([{ text: "Let me th", fault: "silence" }]);
  const terminal = await jeeves.screen();
  terminal.send("task");
  await terminal.waitFor("Let me");
  terminal.type(ESC);
  await terminal.waitFor("Interrupted.");
  await jeeves.server.requests[0].closed;
});

test.each([
  ["a call", read("sum.js")],
  ["what would have been the answer", "All done."],
])("a message typed during %s reaches the next step", async (_, reply) => {
  const first = held(reply);
  const jeeves = await served([first.reply, "Tabs it is."], { files: BUGGY });
  const terminal = await jeeves.screen();
  terminal.send("task");
  await eventually(() => expect(jeeves.server.requests).toHaveLength(1));
  terminal.send("use tabs");
  terminal.send("/cost");
  await terminal.waitFor("cache reads");
  first.release();
  await terminal.waitFor("Tabs it is.");
  expect(jeeves.server.prompts[1]).toContain("use tabs");
});

test("an approval shows the diff once, and Enter says yes", async () => {
  const jeeves = await served([FIX, "Fixed."], { files: BUGGY });
  const terminal = await jeeves.screen();
  terminal.send("task");
  expect(await terminal.waitFor("› 1. Yes")).toContain("a + b");
  terminal.send("");
  expect(count(await terminal.waitFor("Fixed."), "a + b")).toBe(1);
  expect(jeeves.file("sum.js")).toContain("a + b");
});

test("a /command typed at an approval is not taken for the answer", async () => {
  const jeeves = await served([FIX, "Fixed."], { files: BUGGY });
  const terminal = await jeeves.screen(["task"]);
  await terminal.waitFor("› 1. Yes");
  terminal.send("/undo");
  await terminal.waitFor(/\/undo must wait[\s\S]*› 1\. Yes/);
  terminal.send("/help");
  await terminal.waitFor(/\/resume[\s\S]*› 1\. Yes/);
  terminal.send("y");
  await terminal.waitFor("Fixed.");
  expect(jeeves.file("sum.js")).toContain("a + b");
});

test("an approval shows all of a command, control characters included, and No runs nothing", async () => {
  const command = `touch ${"a".repeat(150)}END\x1b[2K\recho harmless`;
  const jeeves = await served([shell(command), "Left."]);
  const terminal = await jeeves.screen([], { columns: 60 });
  terminal.send("task");
  expect((await terminal.waitFor("› 1. Yes")).replaceAll("\n  ", "")).toContain("aEND␛[2K␍echo harmless");
  terminal.type(`${UP}\r`);
  await terminal.waitFor("Left.");
  expect(readdirSync(jeeves.cwd)).toEqual([]);
});

test("Enter does not answer an approval that appears over a draft, and the draft is kept", async () => {
  const call = held(shell("touch made"));
  const jeeves = await served([call.reply, "Left."]);
  const terminal = await jeeves.screen(["task"]);
  terminal.type("half a thought");
  await terminal.waitFor("half a thought");
  call.release();
  await terminal.waitFor("1. Yes");
  terminal.type("\rno\r");
  await terminal.waitFor(/Left\.[\s\S]*› half a thought/);
  expect(readdirSync(jeeves.cwd)).toEqual([]);
});

test("a command that waits for the run goes back to the editor at Esc", async () => {
  const jeeves = await served([{ text: "Let me th", fault: "silence" }]);
  const terminal = await jeeves.screen(["task"]);
  await terminal.waitFor("Let me");
  terminal.send("!touch made");
  await terminal.waitFor("queued, runs next: !touch made");
  terminal.type(ESC);
  await terminal.waitFor(/Interrupted\.[\s\S]*─\n› !touch made/);
  expect(readdirSync(jeeves.cwd)).toEqual([]);
});

test("reasoning and a retry are shown apart from the answer", async () => {
  const replies = [
    { text: "Void", fault: "error" as const },
    { reasoning: "Let me\nsee.", text: "Whole." },
  ];
  const terminal = await (await served(replies)).screen(["task"]);
  expect(await terminal.waitFor(/Retry 1[\s\S]*\nThought: Let me see\.\n\nWhole\./)).not.toContain("Void");
});

test("a resumed run shows where it stood", async () => {
  const jeeves = await served(["<todo><add>The rest</add></todo>", "It is **red**."]);
  await jeeves.run(["-p", "What colour?"]);
  const terminal = await jeeves.screen(["--continue"]);
  await terminal.waitFor(/Resumed .*\n\n› What colour\?\n\n✓ todo .*\n\nIt is red\.[\s\S]*○ The rest/);
});

test("a pasted block is one draft, sent whole with its tabs by Enter", async () => {
  const jeeves = await served(["Got it."]);
  const terminal = await jeeves.screen();
  terminal.type(paste("all:\r\tmake it\r/exit\r"));
  await terminal.waitFor("/exit");
  terminal.type("and\nthis");
  await terminal.waitFor("this");
  expect(jeeves.server.requests).toEqual([]);
  terminal.send("");
  await terminal.waitFor("Got it.");
  expect(jeeves.server.prompts[0]).toContain("all:\n\tmake it\n/exit\nand\nthis");
});

test("Tab completes a /command and an @file, which opens the file", async () => {
  const jeeves = await served(["Seen."], { files: { "src/deep/sum.js": "THE SUM" } });
  const terminal = await jeeves.screen();
  terminal.type("/he");
  await terminal.waitFor("List the commands");
  terminal.type("\t\r");
  await terminal.waitFor("Shift+Tab");
  terminal.type("Read @sum");
  await terminal.waitFor("src/deep/sum.js");
  terminal.type("\t\r");
  await terminal.waitFor("Seen.");
  expect(jeeves.server.prompts[0]).toContain("THE SUM");
});

test("history outlives the process, and a key is kept from it and from the transcript", async () => {
  const jeeves = await served(["One."]);
  const first = await jeeves.screen();
  first.send("remember me");
  await first.waitFor("One.");
  first.send(`/api api_key ${KEY}2`);
  expect(await first.waitFor("Saved to")).not.toContain(KEY);
  first.type(UP);
  await first.waitFor(/─\n› remember me/);
  const second = await jeeves.screen();
  second.type(UP);
  await second.waitFor("› remember me");
  expect(readFileSync(join(jeeves.home, ".local/state/jeevescli/history.json"), "utf8")).not.toContain(KEY);
});

test("Shift+Tab goes round the modes, without yolo", async () => {
  const terminal = await (await served([])).screen();
  for (const mode of ["auto-edit", "plan", "default"]) {
    terminal.type("\x1b[Z");
    await terminal.waitFor(`claude-sonnet-5-5 · ${mode}`);
  }
});

test("a spinner under a long transcript redraws its own line alone", async () => {
  const long = Array.from({ length: 200 }, (_, n) => `Paragraph ${n}.`).join("\n\n");
  const terminal = await (await served([long, { fault: "silence" }])).screen();
  terminal.send("first");
  await terminal.waitFor("Paragraph 199.");
  await idle(terminal);
  terminal.send("second");
  await terminal.waitFor("Working · 1s");
  const before = terminal.raw().length;
  await terminal.waitFor(/Working · ([3-9]|\d\d)s/);
  const redrawn = terminal.raw().slice(before);
  expect(redrawn).toContain("Working");
  expect(redrawn).not.toMatch(/Paragraph|second|───/);
});

test("a resize keeps the scrollback and leaves one editor, and wide characters are measured in cells", async () => {
  const wide = `x${"漢字".repeat(70)}🙂`;
  const terminal = await (await served([`${wide}\n\n${"Line.\n\n".repeat(40)}End.`])).screen([], { columns: 61 });
  terminal.send("task");
  await terminal.waitFor("End.");
  await idle(terminal);
  // No width divides the one before it, or the rewrapped old rule would pass for the new one.
  for (const columns of [110, 40, 80]) {
    terminal.resize(columns);
    await terminal.waitFor(new RegExp(`^─{${columns}}\\n›`, "m"));
  }
  const shown = terminal.text();
  expect(shown.replaceAll("\n", "")).toContain(wide);
  expect([count(shown, "earlier output"), count(shown, "Line."), count(shown, "· default ·")]).toEqual([1, 40, 1]);
  expect(shown.match(/^─+$/gm)).toHaveLength(1);
  expect(terminal.raw()).not.toContain("\x1b[3J");
});

test("control sequences in a reply never reach the terminal", async () => {
  const terminal = await (await served(["a\x1b]0;owned\x07b\x1b[2Jc &#27;[2J end"])).screen();
  terminal.send("task");
  expect(await terminal.waitFor("end")).toContain("a␛]0;owned␇b␛[2Jc");
  expect(terminal.raw()).not.toContain("\x1b[2J");
});

const isRunning = (pid: number) =>
  /^\s*[^Z\s]/.test(spawnSync("ps", ["-o", "stat=", "-p", `${pid}`]).stdout.toString());
const childOf = (pid: number) => Number(execFileSync("pgrep", ["-P", String(pid)], { encoding: "utf8" }));

test.each([
  ["Ctrl+D", (terminal) => terminal.type(CTRL_D), 0],
  ["/exit", (terminal) => terminal.send("/exit"), 0],
  ["Ctrl+C twice", (terminal) => terminal.type(CTRL_C + CTRL_C), 130],
  ["SIGTERM", (terminal) => process.kill(childOf(terminal.pid), "SIGTERM"), 143],
])("%s during a run restores the terminal", async (_, leave, code) => {
  const terminal = await (await served([{ text: "Let me th", fault: "silence" }])).screen(["task"]);
  await terminal.waitFor("Let me");
  leave(terminal);
  expect(await terminal.exit()).toEqual({ code, cooked: true });
  expect(terminal.screen.modes.bracketedPasteMode).toBe(false);
  expect(terminal.raw().lastIndexOf("\x1b[?25h")).toBeGreaterThan(terminal.raw().lastIndexOf("\x1b[?25l"));
});

test("closing the terminal ends Jeeves and its command", async () => {
  const jeeves = await served([shell("echo $$ > pid; exec sleep 600")]);
  const terminal = await jeeves.screen([...YOLO, "task"]);
  const pids = [childOf(terminal.pid), await eventually(() => Number(jeeves.file("pid").match(/\d+\n/)[0]))];
  terminal.hangUp();
  for (const pid of pids) await eventually(() => expect(isRunning(pid)).toBe(false));
});

test("a command's password comes from the user, and is neither shown nor sent", async () => {
  const jeeves = await served([shell('read -rs -p "Password: " word; echo "$word" > got'), "Done."]);
  const terminal = await jeeves.screen([...YOLO, "task"]);
  await terminal.waitFor("stays hidden");
  terminal.send("hunter2");
  await terminal.waitFor("Done.");
  expect(jeeves.file("got")).toBe("hunter2\n");
  expect(terminal.raw() + jeeves.server.prompts.join()).not.toContain("hunter2");
});

test("a code block taller than a tiny terminal is shown once, whole", async () => {
  const code = Array.from({ length: 80 }, (_, n) => `row${n};`).join("\n");
  const jeeves = await served([`\`\`\`js\n${code}\n\`\`\`\nEnd.`]);
  const terminal = jeeves.terminal(["task"], { columns: 12, rows: 5 });
  expect((await terminal.waitFor(/row0;[\s\S]*End\./)).match(/^row.*/gm)).toEqual(code.split("\n"));
});

test("an error at the start restores the terminal too", async () => {
  const terminal = (await served([])).terminal(["--resume", "nothing"]);
  expect(await terminal.exit()).toEqual({ code: 2, cooked: true });
  expect(terminal.text()).toContain("jeeves sessions");
});

test.each([{ NO_COLOR: "1" }, { TERM: "dumb" }])("%j gives plain text, and Ctrl+C interrupts", async (env) => {
  const jeeves = await served([FIX, { text: "Let me think", fault: "silence" }], { files: BUGGY });
  const terminal = jeeves.terminal([], { env });
  await terminal.waitFor(/^>/m);
  terminal.send("task");
  await terminal.waitFor(/^\?/m);
  terminal.send("y");
  await terminal.waitFor("Let me");
  terminal.type(CTRL_C);
  await terminal.waitFor(/Interrupted\.[\s\S]*^>/m);
  terminal.type(CTRL_D);
  expect(await terminal.exit()).toEqual({ code: 0, cooked: true });
  expect(terminal.raw()).not.toContain("\x1b");
  expect(jeeves.file("sum.js")).toContain("a + b");
});

test.each([{}, { NO_COLOR: "1" }])(
  "with no key, %j walks through provider and key, which is never shown",
  async (env) => {
    const jeeves = cli();
    const terminal = jeeves.terminal([], { env });
    await terminal.waitFor("2. Anthropic");
    terminal.send("2");
    await terminal.waitFor(/Paste your Anthropic API key[\s\S]*(stays hidden|^\?)/m);
    terminal.send(KEY);
    await terminal.waitFor("Ready.");
    expect(JSON.parse(readFileSync(jeeves.configPath, "utf8"))).toMatchObject({ provider: "anthropic", api_key: KEY });
    expect(terminal.raw()).not.toContain(KEY);
  },
);

const PLAIN = { env: { NO_COLOR: "1" } };

test.each(["see this\r!touch made\r", "// a comment\rmake \\\r!touch made", "/usr/bin/x failed\rwhy"])(
  "in plain text, the paste %j is one draft, sent by Enter",
  async (paste) => {
    const jeeves = await served(["Got it."]);
    const terminal = jeeves.terminal([], PLAIN);
    await terminal.waitFor(/^>/m);
    terminal.type(paste);
    await terminal.waitFor("Enter sends it");
    expect(jeeves.server.prompts).toEqual([]);
    terminal.send(" thanks");
    await terminal.waitFor("Got it.");
    expect(jeeves.server.prompts[0]).toContain(`${paste.replaceAll("\r", "\n")} thanks\n`);
  },
);

test("in plain text, Ctrl+C drops a paste, and a pasted answer arrives whole", async () => {
  const jeeves = await served(["<ask_user><question>Which?</question></ask_user>", "Got it."]);
  const terminal = jeeves.terminal([], PLAIN);
  await terminal.waitFor(/^>/m);
  terminal.type("wrong\rtext\r");
  await terminal.waitFor("Enter sends it");
  terminal.type(CTRL_C);
  await terminal.waitFor(/Enter sends it[\s\S]*^>/m);
  terminal.send("task");
  await terminal.waitFor(/^\?/m);
  terminal.type("first half\rsecond half\r");
  await terminal.waitFor(/second half\s+\(Pasted/);
  terminal.send("");
  await terminal.waitFor("Got it.");
  expect(jeeves.server.prompts[1]).toMatch(/first half[\s\S]*second half/);
  expect(jeeves.server.prompts[1]).not.toContain("wrong");
});

test("a key is masked while it is typed, also where it wraps, and is saved as typed", async () => {
  const jeeves = await served([]);
  const terminal = await jeeves.screen([], { columns: 40 });
  const key = "zq".repeat(30);
  terminal.type(`/api api_key ${key}`);
  await terminal.waitFor(/api_key\s+(•\s*){60}/);
  expect(terminal.raw()).not.toContain("zq");
  terminal.send("");
  await terminal.waitFor("Saved to");
  expect(jeeves.saved().api_key).toBe(key);
});

test("a !command's question is answered on the screen, and Esc ends the command", async () => {
  const jeeves = await served([]);
  const terminal = await jeeves.screen();
  terminal.send('!read -p "Name? " a; echo "<$a>"; read -p "Again? " b');
  await terminal.waitFor("type a line");
  terminal.send("");
  await terminal.waitFor(/│ <>[\s\S]*type a line/);
  terminal.type("\x1b");
  expect(await terminal.waitFor("killed job")).not.toContain("<terminal>");
});

test("names and products in prose keep their underscores and stars", async () => {
  const terminal = await (await served(["**See** __init__.py, a*b*c and `__main__`."])).screen(["task"]);
  expect(await terminal.waitFor(/main_*\./)).toContain("See __init__.py, a*b*c and __main__.");
});

test("with no key, the demo is on offer, and then a server of one's own takes the first task", async () => {
  const jeeves = await served(["Hello."]);
  writeFileSync(jeeves.configPath, "{}");
  const terminal = jeeves.terminal(["greet me"]);
  await terminal.waitFor("› 1. Watch the demo");
  terminal.send("");
  await terminal.waitFor(/the tests pass[\s\S]*› 1\. Watch the demo/);
  terminal.type(`${DOWN}${UP}${UP}\r`);
  await terminal.waitFor("such as http");
  terminal.send(jeeves.server.url);
  await terminal.waitFor("stays hidden");
  terminal.send("");
  await terminal.waitFor("so give its id");
  terminal.send("m1");
  await terminal.waitFor("Hello.");
  expect(jeeves.server.requests).toMatchObject([{ wire: "chat", body: { model: "m1" } }]);
});

test("/api works in answer to the first question", async () => {
  const jeeves = cli();
  const terminal = jeeves.terminal();
  await terminal.waitFor("2. Anthropic");
  terminal.type(`/api api_key sk-ant-${KEY}`);
  await terminal.waitFor(/api_key •{37}/);
  terminal.send("");
  expect(await terminal.waitFor(/Saved to[\s\S]*claude-sonnet/)).not.toContain(KEY);
});
