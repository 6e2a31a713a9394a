import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { BORROW_FROM } from "../../src/undo/borrowed.js";
import { PREPARE_FROM_BYTES } from "../../src/undo/undo.js";
import { git, gitState } from "../support/git.js";
import { picture, project } from "./support.js";

const FILLER = Object.fromEntries(
  Array.from({ length: BORROW_FROM }, (_, index) => [`filler/${index}`, "x".repeat(500)]),
);

/** A repository large enough for the first command to rely on git's copies. */
async function largeRepository(files = {}, setUp = "true") {
  const made = project({ ...FILLER, "a.txt": "one\n", "b.txt": "two\n", ...files });
  git(made.root, "init", "-q");
  made.byHand(setUp);
  // Git vouches only for files that are older than its index.
  await new Promise((resolve) => setTimeout(resolve, 30));
  git(made.root, "add", "-A");
  git(made.root, "commit", "-qm", "First");

  return { ...made, files: () => ({ ...picture(made.root), ".git": undefined }) };
}

function storedBytes(directory: string): number {
  const packs = readdirSync(directory, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".pack"));
  return packs.reduce((sum, name) => sum + statSync(join(directory, name)).size, 0);
}

test("the first command starts before committed files are copied, and is undone exactly", async () => {
  const { undo, call, byHand, files, root, directory } = await largeRepository(
    { "é\n name": "odd" },
    "chmod 600 a.txt",
  );
  byHand("echo uncommitted >> b.txt; echo untracked > c.txt");
  const [before, repository] = [files(), gitState(root)];
  await call("execute", [], () => {
    expect(storedBytes(directory)).toBeLessThan(500);
    byHand("rm a.txt é*; echo x > b.txt; echo x > c.txt; mv filler/1 moved; touch filler/2");
  });
  expect(await undo.undo()).toMatchObject({ restored: expect.not.arrayContaining(["filler/2"]), kept: [] });
  expect([files(), gitState(root)]).toEqual([before, repository]);
});

test.each([
  ["core.autocrlf", "git config core.autocrlf input", "one\r\ntwo\n"],
  ["a text attribute", "echo '* text=auto' > .gitattributes", "one\r\ntwo\r\n"],
  ["a filter", "echo 'a.txt filter=up' > .gitattributes; git config filter.up.clean 'tr a-z A-Z'", "one\n"],
])("a file that git stores differently because of %s comes back byte for byte", async (_, setUp, content) => {
  const { undo, call, byHand, read } = await largeRepository({ "a.txt": content }, setUp);
  await call("execute", [], () => byHand("rm a.txt"));
  await undo.undo();
  expect(read("a.txt")).toBe(content);
});

test("a project in a subfolder of the repository relies on git too", async () => {
  const { undo, call, byHand, read, directory } = project({}, { root: join((await largeRepository()).root, "filler") });
  await call("execute", [], () => {
    expect(storedBytes(directory)).toBe(0);
    byHand("rm 7");
  });
  await undo.undo();
  expect(read("7")).toBe(FILLER["filler/7"]);
});

test("after a scan made in advance, what the user did since is not taken for the command's", async () => {
  const long = "x".repeat(200);
  const deep = Object.fromEntries(Array.from({ length: 900 }, (_, index) => [`${`${long}/`.repeat(4)}${index}`, ""]));
  const { undo, call, byHand, files, directory, root } = await largeRepository(deep);
  expect(statSync(join(root, ".git/index")).size).toBeGreaterThan(PREPARE_FROM_BYTES);
  byHand("echo untracked > c.txt");
  undo.prepare();
  await vi.waitUntil(() => storedBytes(directory) > 0, 20_000);
  byHand("echo mine >> a.txt; echo mine > d.txt");
  const before = files();
  await call("execute", [], () => byHand("rm *.txt"));
  await undo.undo();
  expect(files()).toEqual(before);
});

test("an edit that git was told to overlook comes back", async () => {
  const { undo, call, byHand, read } = await largeRepository();
  byHand("git update-index --assume-unchanged a.txt; cp -p a.txt t; echo uno > a.txt; touch -r t a.txt");
  await call("execute", [], () => byHand("rm a.txt"));
  await undo.undo();
  expect(read("a.txt")).toBe("uno\n");
});

test.each(["rm -rf .git filler", "find . -mindepth 1 -delete"])(
  "%j is undone without the repository",
  async (command) => {
    const { undo, run, files } = await largeRepository();
    const before = files();
    await run(command);
    await undo.undo();
    expect(files()).toEqual(before);
  },
);

test("the files are soon copied after all, so a script may delete the repository", async () => {
  const { undo, run, call, byHand, files, directory } = await largeRepository();
  const before = files();
  await run("exit");
  await vi.waitUntil(() => storedBytes(directory) >= BORROW_FROM * 500 + 8, 20_000);
  await call("execute", [], () => byHand("rm -rf .git filler a.txt"));
  expect((await undo.undo()).kept).toEqual([]);
  expect(files()).toEqual(before);
});

test("a file whose only copy went with the repository is named", async () => {
  const { undo, call, byHand } = await largeRepository();
  await call("execute", [], () => byHand("rm -rf .git; echo new > a.txt"));
  expect((await undo.undo()).kept).toEqual([{ path: "a.txt", reason: "there is no copy of what was there" }]);
});
