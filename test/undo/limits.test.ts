import { readdirSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { project } from "./support.js";

// The real limits would take a gigabyte of disk to reach.
vi.mock("../../src/undo/limits.js", () => ({ MAX_PROJECT_FILES: 5, MAX_MIRROR_BYTES: 250 }));

const filesOf = (names: string, size = 1) => Object.fromEntries([...names].map((name) => [name, name.repeat(size)]));

test("past the mirror's size, the files with no copy are named and left, and the others come back", async () => {
  const { undo, run, read } = project(filesOf("abc", 100));
  await run('for name in *; do echo new >"$name"; done');
  const { restored, kept } = await undo.undo();
  expect(restored).toHaveLength(2);
  for (const name of restored) expect(read(name)).toBe(name.repeat(100));
  expect(kept).toEqual([{ path: expect.any(String), reason: "there is no copy of what was there" }]);
  expect(read(kept[0].path)).toBe("new\n");
});

test("with too many files, commands run with one warning, and edits are still undone", async () => {
  const { undo, run, write, read, warnings } = project(filesOf("abcdef"));
  await run("echo 1 | tee made");
  await run("touch other");
  await write("a", "edited");
  expect(warnings).toEqual([expect.stringContaining("over 5 files. Start in a smaller folder")]);
  expect((await undo.undo()).summary).toContain("A command's changes were not recorded");
  expect([read("a"), read("other")]).toEqual(["a", ""]);
});

test("ignored files do not count as too many", async () => {
  const { undo, run, read, warnings } = project({ ...filesOf("abcdef"), ".gitignore": "[b-f]\n" });
  await run("echo new >a");
  await undo.undo();
  expect([read("a"), warnings]).toEqual(["a", []]);
});

test("past 500 MB of records the older requests go, but never the last one", async () => {
  const { undo, write, read, directory } = project({ a: "0" });
  for (const text of ["1", "2"]) {
    undo.beginRequest(text);
    await write("a", text);
  }
  const folder = join(directory, readdirSync(directory)[0]);
  const ballast = join(folder, readdirSync(folder).sort()[1], "ballast");
  writeFileSync(ballast, "");
  truncateSync(ballast, 501 * 1024 * 1024);
  undo.beginRequest("3");
  await write("a", "3");
  expect((await undo.undo(9)).requests).toEqual(["3", "2"]);
  expect(read("a")).toBe("1");
});
