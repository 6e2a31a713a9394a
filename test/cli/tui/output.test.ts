import { expect, test } from "vitest";
import { eventually } from "../../support/cli.js";
import { held, read, served, shell, WIRES } from "../support.js";

const YOLO = ["--mode", "yolo"];
const [CTRL_O, LEFT, RIGHT, END] = ["\x0f", "\x1b[D", "\x1b[C", "\x1b[F"];
const rows = (name) => shell(`seq -f '${name} %g.' 100`);

test("Ctrl+O shows any call's whole output, and leaves the transcript as it was", async () => {
  const last = { reasoning: `${"Hm. ".repeat(80)}So it is.`, text: "Over." };
  const terminal = await (await served([rows("first"), rows("second"), last])).screen([...YOLO, "task"]);
  await terminal.waitFor(/Over\.\n\n─/);
  const before = terminal.text();
  expect(before).toContain("94 earlier lines (Ctrl+O)");
  terminal.type(CTRL_O);
  await terminal.waitFor("second 1.");
  terminal.type(LEFT);
  await terminal.waitFor("first 1.");
  terminal.type(END);
  await terminal.waitFor("first 100.");
  terminal.type(RIGHT + RIGHT);
  await terminal.waitFor("So it is.");
  terminal.type("\x1b");
  await terminal.waitFor("earlier output");
  expect(terminal.text().split("─")[0]).toBe(before.split("─")[0]);
});

test("keys in the viewer do not answer a question that comes meanwhile", async () => {
  const call = held(shell("touch made"));
  const jeeves = await served([shell("ls"), call.reply]);
  const terminal = await jeeves.screen(["task"]);
  await terminal.waitFor("✓ terminal ls");
  terminal.type(CTRL_O);
  await terminal.waitFor("Esc closes");
  call.release();
  await eventually(() => expect(terminal.raw()).toContain("waiting for you"));
  terminal.type("y\rq");
  await terminal.waitFor("› 1. Yes");
  expect(() => jeeves.file("made")).toThrow("ENOENT");
});

test("/output shows a call in plain text, by number or from a list", async () => {
  const jeeves = await served([rows("first"), rows("second"), "Over."]);
  const { stdout } = await jeeves.script(["task", "/output 2", "/output", "second", "1", "/output 9"], YOLO);
  expect(stdout).toMatch(/Over\.[\s\S]*\nfirst 1\.[\s\S]*Show which call[\s\S]*\nsecond 1\.[\s\S]*from 1 to 2/);
});

test("/output has all of a burst that was too long for the model", async () => {
  const jeeves = await served([shell("seq 30000"), "Over."]);
  const { stdout } = await jeeves.script(["task", "/output 1"], YOLO);
  expect(stdout).toContain(Array.from({ length: 30000 }, (_, n) => n + 1).join("\n"));
});

test("/output shows the lines that a read opened, as they were then", async () => {
  const range = "<read_file><name>a</name><start_line>2</start_line></read_file>";
  const replies = [range + read("b"), shell("echo changed > a"), "Over."];
  const jeeves = await served(replies, { files: { a: "one\ntwo\nthree\n", b: "\x1b[2Jbee" } });
  const { stdout } = await jeeves.script(["task", "/output 3", "/output 2"], YOLO);
  expect(stdout).toMatch(/Over\.[\s\S]*\n2 {2}two\n3 {2}three\n[\s\S]*\n1 {2}.*bee\n/);
  expect(stdout).not.toContain("\x1b");
});

test("/output lists the calls of the open run alone, once each", async () => {
  const jeeves = await served([rows("first"), "Over."]);
  const { stdout } = await jeeves.script(["task", "/fork", "/output 2", "/new", "/output"], YOLO);
  expect(stdout).toMatch(/from 1 to 1,[\s\S]*No call has run yet/);
});

test("the picker narrows as the user types, and gives the highlighted item", async () => {
  const jeeves = await served([rows("first"), rows("second"), "Over."]);
  const terminal = await jeeves.screen([...YOLO, "task"], { columns: 40 });
  await terminal.waitFor("Over.");
  terminal.send("/output");
  await terminal.waitFor("1/2 ·");
  terminal.type("nothing");
  await terminal.waitFor("No match");
  terminal.type("\r\x15FIRST");
  await terminal.waitFor("1/1 ·");
  terminal.send("");
  expect(await terminal.waitFor("first 1.")).not.toContain("second 1.");
});

test("a file's name and its latest lines show while its content streams", async () => {
  const text = "<set_file><name>src/long.js</name><content>\nconst one = 1;\nconst two = 2;\nconst";
  const terminal = await (await served([{ text, fault: "silence" }])).screen(["task"]);
  await terminal.waitFor(/○ set_file src\/long\.js +writing[\s\S]*│ const two = 2;/);
  terminal.type("\x1b");
  expect(await terminal.waitFor("Interrupted.")).not.toContain("writing");
});

test.each(WIRES)("a native call's file shows while it streams over %s", async (wire) => {
  const calls = [{ name: "set_file", arguments: '{"name": "src/long.js", "content": "one;\\nsay(\\"two\\");\\nthr' }];
  const jeeves = await served([{ calls, fault: "silence" }], { wire, config: { native_tools: true } });
  await (await jeeves.screen(["task"])).waitFor(/○ set_file src\/long\.js +writing[\s\S]*│ say\("two"\);/);
});

test("lists hang under their marks, and keep their numbers and checkboxes", async () => {
  const long = "word ".repeat(9).trim();
  const jeeves = await served([`1. ${long}\n\n2. two\n\nThen:\n\n- [x] done\n- [ ] ${long}\n\nEnd.`]);
  const shown = await (await jeeves.screen(["task"], { columns: 40 })).waitFor("End.");
  expect(shown).toMatch(/^1\. word.*\n {3}word.*\n\n2\. two/m);
  expect(shown).toMatch(/^- \[✓\] done\n- \[ \] word.*\n {6}word/m);
});
