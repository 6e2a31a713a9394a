import fc from "fast-check";
import { expect, test } from "vitest";
import { Output } from "../../../tools/terminal/output/output.js";
import { FILE_CHARACTERS } from "../../../tools/terminal/output/transcript.js";
import { EndMarker } from "../../../tools/terminal/pty/end-marker.js";
import { terminal } from "./support.js";

const numbers = (count: number) => Array.from({ length: count }, (_, index) => index + 1).join("\n");

test.each([
  ["colours", String.raw`\033[31mred\033[0m\tplain\n`, "red\tplain"],
  ["a progress bar", String.raw`10%%\r50%%\r100%%\ndone\n`, "100%\ndone"],
  ["redrawn lines", String.raw`a: wait\nb: wait\n\033[2A\033[2Ka: ok\n\033[2Kb: ok\n`, "a: ok\nb: ok"],
  ["a full-screen program", String.raw`before\n\033[?1049hmenu\033[?1049lafter\n`, "before\nafter"],
  ["a title and a link", String.raw`\033]0;title\007\033]8;;file:///a\007link\033]8;;\007\n`, "link"],
  ["a wrapped line", String.raw`x\r${"word 字 ".repeat(99)}end\n`, `${"word 字 ".repeat(99)}end`],
])("%s reaches the model as rendered text", async (_, format, text) => {
  expect(await terminal().run(`printf '${format}'`)).toBe(`exit 0\n${text}`);
});

test("output streams to the user", async () => {
  const { run, progress } = terminal();
  await run(String.raw`printf '\033[1mone\033[0m\ntwo\n'`);
  expect(progress.join("")).toBe("one\ntwo\n");
});

test.each([
  ["plain", "seq 100000"],
  ["emulated", String.raw`printf 'x\r'; seq 100000`],
])("long %s output is cut to the room, and pages give back every line", async (_, command) => {
  const { run, call, context } = terminal({ room: 50_000 });
  let text = await run(command);
  expect(text).toMatch(/^exit 0\n1\n2\n.*\n100000$/s);
  let whole = "";
  for (;;) {
    expect(text.length).toBeLessThanOrEqual(context.room);
    const [, body, offset] = /^[^\n]*\n(.*?)(?:\[\d+ characters.*<offset>(\d+)<.*)?$/s.exec(text) ?? [];
    whole += body;
    if (offset === undefined) break;
    text = (await call({ read_terminal: 1, offset: Number(offset) })).text;
  }
  expect(whole === numbers(100_000)).toBe(true);
});

test("millions of lines keep their head and tail, and the file is capped", async () => {
  const { run, call } = terminal();
  expect(await run("seq 2000000")).toMatch(/^exit 0\n1\n2\n.*\n1999999\n2000000$/s);
  expect((await call({ id: 1, offset: FILE_CHARACTERS + 1 })).text).toContain("past the size limit");
});

test("one huge line is cut to the room", async () => {
  const text = await terminal().run("head -c 5000000 /dev/zero | tr '\\0' x; echo end");
  expect(text.length).toBeLessThanOrEqual(8000);
  expect(text).toMatch(/^exit 0\nxxx.*xxxend$/s);
});

test("the text and the exit code are the same however the stream is cut", async () => {
  const stream = "\x1b[1;32mok\x1b[m\r\r\n\x1e12\r\n1%\r99%\r\nend\x1e12345007";
  const property = fc.asyncProperty(fc.array(fc.nat(stream.length)), async (cuts) => {
    const [marker, output] = [new EndMarker("12345"), new Output(() => {})];
    const edges = [0, ...cuts.sort((a, b) => a - b), stream.length];
    const scans = edges.slice(1).map((edge, index) => marker.scan(stream.slice(edges[index], edge)));
    for (const { text } of scans) output.screen.write(text);
    expect(scans.flatMap(({ exitCode }) => exitCode ?? [])).toEqual([7]);
    expect(await output.unread(1000)).toEqual({ head: "ok\n12\n99%\nend" });
  });
  await fc.assert(property, { seed: 1 });
});

test.each([
  ["echo after", "\nafter"],
  ["seq 200 300", "\n200\n201\n"],
])("output that follows a reset of the terminal is kept: %s", async (command, text) => {
  expect(await terminal().run(String.raw`printf '\033[H'; seq 1000; printf '\033c'; ${command}`)).toContain(text);
});

test("a sequence with a count of billions is passed over", async () => {
  const command = String.raw`printf a; printf '\033[2000000000%s' b I L M S T Z; echo z`;
  expect(await terminal().run(command)).toBe("exit 0\naz");
});
