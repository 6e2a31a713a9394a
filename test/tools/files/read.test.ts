import { execFileSync } from "node:child_process";
import { appendFileSync, readFileSync, rmSync, statSync, truncateSync, utimesSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { diffLines } from "../../../src/workspace/line-diff.js";
import { follow } from "../../../tools/files/content/page.js";
import { ReadFileTool } from "../../../tools/files/read/read-file.js";
import { scratch } from "../../support/scratch.js";
import { numbered, project } from "./support.js";

const withoutNumbers = (prompt: string) => prompt.replace(/^\d+│/gm, "");

const name = "a.txt";
const PNG = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==",
  "base64",
);

describe("an open file", () => {
  test("is in the prompt once, however often it is read", async () => {
    const { use, prompt } = project({ [name]: "needle\n" }, { tools: [new ReadFileTool()] });
    expect((await use("read_file", { name })).text).toBe("Opened a.txt (1 line).");
    expect((await use("read_file", { name: `./${name}` })).text).toContain("already open");
    expect((await prompt()).match(/needle/g)).toHaveLength(1);
  });

  test("follows the disk through a change, a deletion and a return", async () => {
    const { use, prompt, write, path } = project({ [name]: "one\n" });
    await use("read_file", { name });
    write(name, "two\n");
    expect(await prompt()).toContain("\ntwo\n");
    rmSync(path(name));
    expect(await prompt()).toContain("a.txt (does not exist now)");
    write(name, Buffer.alloc(9));
    expect(await prompt()).toContain("binary file");
    write(name, "three\n");
    expect(await prompt()).toContain("\nthree\n");
  });

  test("shows a change that keeps its size and time", async () => {
    const { use, prompt, write, path } = project({ [name]: "one\n" });
    const later = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 60_000);
    onTestFinished(() => later.mockRestore());
    utimesSync(path(name), 1000, 1000);
    await use("read_file", { name });
    const { ctimeMs } = statSync(path(name));
    while (statSync(path(name)).ctimeMs === ctimeMs) write(name, "two\n");
    utimesSync(path(name), 1000, 1000);
    expect(await prompt()).toContain("\ntwo\n");
  });

  test("closes on request, and closing it twice is no failure", async () => {
    const { use, prompt, write } = project({ [name]: "one\n" });
    await use("read_file", { name });
    expect((await use("close_file", { name: [name, name] })).text).toBe("Closed a.txt. a.txt was not open.");
    write(name, "two\n");
    expect(await prompt()).not.toContain("two");
  });

  test("closes when the budget needs its room, the least recently used first", async () => {
    const files = Object.fromEntries([..."abcdefgh"].map((name) => [name, numbered(400).replaceAll("line", name)]));
    const { use, prompt } = project(files, { budget: 8000 });
    for (const name of Object.keys(files)) await use("read_file", { name });
    expect(await prompt()).toContain("h 400");
    expect((await use("close_file", { name: "a" })).text).toContain("not open");
  });

  test("is read again by a restored run, and by a fork in its own folder", async () => {
    const { agent, use } = project({ [name]: "one\n" });
    await use("read_file", { name });
    const other = project({}, { cwd: scratch({ [name]: "elsewhere\n" }) });
    await other.agent.restore(JSON.parse(JSON.stringify(agent.snapshot())));
    expect(await other.prompt()).toContain("elsewhere");
  });

  test("stands in for the payloads of a write that it shows, and only then", async () => {
    const { use, prompt } = project({ [name]: numbered(100) });
    await use("read_file", { name, start_line: 10, end_line: 20 });
    const inside = await use("edit_file", { name, old_text: "line 20\n", new_text: "line 20\nnear\n" });
    const outside = await use("edit_file", { name, old_text: "line 90", new_text: "far away" });
    expect([inside.shownInView, outside.shownInView]).toEqual([true, false]);
    expect((await prompt()).match(/near\n|far away/g)).toEqual(["near\n", "far away"]);
  });

  test.each(["__proto__", "./~", "-rf", "two words", "ü.txt"])("may be called %s", async (name) => {
    const { use, prompt } = project({ [name]: "needle\n" });
    await use("read_file", { name });
    expect(await prompt()).toContain("needle");
  });
});

describe("ranges", () => {
  test.each([
    [{ start_line: 3, end_line: 4 }, "lines 3-4 of 10", numbered(2, 3)],
    [{ start_line: 9, end_line: 99 }, "lines 9-10 of 10", numbered(2, 9)],
    [{ start_line: 0, end_line: -1 }, "10 lines", numbered(10)],
    [{ start_line: -2 }, "lines 9-10 of 10", numbered(2, 9)],
  ])("%j opens %s", async (args, title, text) => {
    const { use, prompt } = project({ [name]: numbered(10) });
    await use("read_file", { name, ...args });
    expect(withoutNumbers(await prompt())).toContain(`a.txt (${title})\n\`\`\`\n${text}\`\`\``);
  });

  test("a symbol opens its definition", async () => {
    const { use } = project({ "a.py": "x = 1\n\ndef f():\n    return 2\n\ny = 3\n" });
    expect((await use("read_file", { name: "a.py", symbol: "f" })).text).toBe("Opened a.py (lines 3-4 of 6).");
  });

  test("several stay open side by side, and keep to their text as it moves", async () => {
    const { use, prompt, write } = project({ [name]: numbered(100) });
    await use("read_file", { name, start_line: 10, end_line: 12 });
    await use("read_file", { name, start_line: 50, end_line: 52 });
    write(name, `new\nnew\n${numbered(100)}`);
    expect(await prompt()).toMatch(/is now a.txt \(lines 12-14 of 102\).*\(lines 52-54 of 102\)\n```\nline 50/s);
  });

  test("a range keeps every line of its own that survives a change", () => {
    const fates = fc.array(fc.constantFrom("keep", "keep", "drop", "change", "add"), { minLength: 1, maxLength: 15 });
    const property = fc.property(fates, fc.nat(), fc.nat(), (fates, from, length) => {
      const before = fates.map((_, index) => `old ${index}`);
      const after = before.flatMap(
        (line, i) => ({ keep: [line], drop: [], change: [`new ${i}`], add: [line, `new ${i}`] })[fates[i]],
      );
      const start = 1 + (from % before.length);
      const end = start + (length % (before.length - start + 1));
      const moved = follow({ start, end }, diffLines(before, after));
      const survivors = before.slice(start - 1, end).filter((line) => after.includes(line));
      expect(after.slice(moved.start - 1, moved.end).filter((line) => line.startsWith("old"))).toEqual(survivors);
    });
    fc.assert(property, { seed: 4, numRuns: 1000 });
  });

  test("a long file opens as a page that says how to go on", async () => {
    const { use, prompt } = project({ [name]: numbered(50_000) }, { budget: 8000 });
    const [, end, next] = /lines 1-(\d+) of 50000.*start_line (\d+)/.exec((await use("read_file", { name })).text);
    expect(Number(next)).toBe(Number(end) + 1);
    expect(withoutNumbers(await prompt())).toContain(`${numbered(Number(end))}\`\`\``);
  });

  test("a line of 5 MB is cut, and the lines after it are shown", async () => {
    const { use, prompt } = project({ [name]: `${"x".repeat(5e6)}\nafter\n` });
    await use("read_file", { name });
    expect(await prompt()).toMatch(/x\[… this long line is cut.*\nafter\n/);
    expect((await prompt()).length).toBeLessThan(20_000);
  });
});

describe("a file too large to hold", () => {
  test.each(["utf8", "utf16le"])("gives pages from anywhere, in %s", async (encoding) => {
    const { use } = project({ log: Buffer.from(`\uFEFF${numbered(1_000_000).replaceAll("\n", "\r\n")}`, encoding) });
    const page = async (args) => (await use("read_file", { name: "log", ...args })).text.replace(/^.*\n/, "");
    expect(await page({ end_line: 2 })).toBe(numbered(2));
    expect(await page({ start_line: 900_000, end_line: 900_001 })).toBe(numbered(2, 900_000));
    expect(await page({ start_line: -2 })).toBe(numbered(2, 999_999));
    expect(await page({ start_line: -1e6 })).toMatch(/line 1000000\n$/);
    expect(await page({ start_line: 1_000_001 })).toContain("fewer than");
  });

  test("of 2 GB gives its start and its end", async () => {
    const { use, path } = project({ log: numbered(200_000) });
    truncateSync(path("log"), 2 ** 31);
    appendFileSync(path("log"), `\n${numbered(200_000)}`);
    expect((await use("read_file", { name: "log" })).text).toMatch(/^Lines 1-\d+ of log \(2 GB.*\nline 1\n/);
    expect((await use("read_file", { name: "log", start_line: -1 })).text).toMatch(/\nline 200000\n$/);
  });
});

test("an image goes to the model as an image", async () => {
  const { agent, use } = project({ "shot.jpg": PNG });
  await use("read_file", { name: "shot.jpg" });
  const image = { type: "image", mediaType: "image/png", data: PNG.toString("base64") };
  expect((await agent.previewPrompt()).blocks).toContainEqual(image);
});

test.each([
  ["binary", {}, /binary file \(5 B\)/],
  ["fifo", {}, /pipe, socket or device/],
  ["src", {}, /is a directory/],
  ["Sum.js", {}, /does not exist. Similar: src\/sum.ts/],
  ["src/sum.ts", { start_line: 5 }, /has only 1 line/],
  ["src/sum.ts", { start_line: 3, end_line: 2 }, /before start_line/],
  ["half.png", {}, /damaged/],
  ["tall.png", {}, /8000 pixels/],
])("reading %s %j fails with its cause", async (name, args, message) => {
  const tall = Buffer.from(PNG);
  tall.writeUInt32BE(9000, 20);
  const files = {
    binary: Buffer.from([0, 1, 2, 0, 0]),
    "src/sum.ts": "a\n",
    "half.png": PNG.subarray(0, 40),
    "tall.png": tall,
  };
  const { use, path } = project(files);
  execFileSync("mkfifo", [path("fifo")]);
  expect(await use("read_file", { name, ...args })).toMatchObject({
    status: "failed",
    text: expect.stringMatching(message),
  });
});

test("one bad name does not stop the others", async () => {
  const { use } = project({ a: "", b: "b" });
  const { status, text } = await use("read_file", { name: ["a", "gone", "b"] });
  expect(status).toBe("ok");
  expect(text).toMatch(/^Opened a \(0 lines\).\ngone does not exist.*\nOpened b/);
});

test("the state that version 1 saved still opens its ranges and guards its files", async () => {
  const shared = JSON.parse(readFileSync("test/fixtures/formats/file-tools-1.json", "utf8"));
  const { agent, use, prompt } = project({ [name]: numbered(10), same: "one\n", changed: "two\n" });
  const snapshot = agent.snapshot();
  agent.restore({ ...snapshot, tools: { ...snapshot.tools, shared } });
  expect(await prompt()).toContain("a.txt (lines 3-4 of 10)");
  expect((await use("set_file", { name: "same", content: "" })).status).toBe("ok");
  expect((await use("set_file", { name: "changed", content: "" })).status).toBe("failed");
});

test.each(["docs\\résumé.md", "résumé.md".normalize("NFD")])("%s leads to the file's real name", async (name) => {
  const { use } = project({ "docs/résumé.md": "" });
  expect((await use("read_file", { name })).text).toContain("Similar: docs/résumé.md");
});
