import { existsSync, readdirSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { MAX_COPY_BYTES } from "../../src/undo/file-state.js";
import { WATCH_FROM } from "../../src/undo/survey.js";
import { scratch } from "../support/scratch.js";
import { picture, project } from "./support.js";

const FILES = { "a.txt": "one\n", "src/b.txt": "two\r\n", "src/deep/c.bin": Buffer.from([0, 255, 1]), empty: "" };

const FILLER = Object.fromEntries(Array.from({ length: WATCH_FROM }, (_, index) => [`filler/${index}`, ""]));

describe.each([
  ["a small project", {}],
  ["a project large enough to be watched", FILLER],
])("a command's changes are undone and redone in %s", (_, filler) => {
  /** Its watcher, if it gets one, is already listening. */
  async function warmProject() {
    const made = project({ ...FILES, ...filler });
    await made.run("exit");
    return made;
  }

  test.each([
    "echo more >> a.txt",
    "echo uno > a.txt",
    "cp -p a.txt t && echo uno > a.txt && touch -r t a.txt && rm t",
    "rm -rf src",
    "rm empty",
    "mv a.txt z.txt && echo more >> z.txt",
    "mv src lib",
    "mkdir -p x/y && echo new > x/y/new.txt",
    "mkdir hollow",
    "mkdir ./~ && echo x > ./~/not-home",
    "echo in > vacant/in",
    "seq 600 | while read n; do echo $n > src/$n; done; echo last > a.txt",
    "for name in filler/*; do echo grown > $name; done 2>/dev/null; rm -rf filler/1*; echo > a.txt; chmod 400 a.txt",
    "cp -r src twin && rm -r src && mv twin src && echo new > src/b.txt",
    "rmdir vacant",
    "chmod +x a.txt",
    "echo locked > a.txt && chmod 444 a.txt",
    "ln -s a.txt pointer",
    "rm link",
    "ln -f src/b.txt a.txt",
    "mv a.txt A.txt && echo more >> A.txt",
    "ln -sf empty link",
    "rm a.txt && ln -s src/b.txt a.txt",
    "rm a.txt && mkdir a.txt && echo in > a.txt/in",
    "rm -r src && echo flat > src",
    "mv src lib && ln -s lib src",
    "echo x > 'odd name\n*é'",
    "echo a.txt > .gitignore && echo hidden > a.txt",
  ])("%j", async (command) => {
    const { undo, root, run, byHand } = await warmProject();
    byHand("ln -s a.txt link && mkdir vacant && echo mine >> src/b.txt && echo mine > src/mine.txt");
    const before = picture(root);
    await run(command);
    const after = picture(root);
    expect(after).not.toEqual(before);
    expect((await undo.undo()).kept).toEqual([]);
    expect(picture(root)).toEqual(before);
    expect((await undo.redo()).kept).toEqual([]);
    expect(picture(root)).toEqual(after);
  });

  test("in a folder that held nothing but ignored files", async () => {
    const { undo, run, call, byHand } = project({ ...filler, ".gitignore": "*.o", "build/deep/a.o": "" });
    await run("exit");
    await call("execute", [], () => byHand("echo new > build/deep/new.txt"));
    expect((await undo.undo()).restored).toEqual(["build/deep/new.txt"]);
  });

  test("when the call throws", async () => {
    const { undo, run, read } = await warmProject();
    await expect(run("echo half > a.txt; exit 1")).rejects.toThrow();
    await undo.undo();
    expect(read("a.txt")).toBe("one\n");
  });

  test("when calls overlap", async () => {
    const { undo, root, run, write, call } = await warmProject();
    const before = picture(root);
    await call("execute", [], async () => {
      await write("a.txt", "first\n");
      await write("a.txt", "second\n");
      await Promise.all([run("echo 1 > x"), run("echo 2 >> a.txt"), write("y", "3")]);
    });
    expect((await undo.undo()).kept).toEqual([]);
    expect(picture(root)).toEqual(before);
  });
});

test("a folder comes back with its mode", async () => {
  const { undo, run, root, byHand } = project(FILES);
  byHand("chmod 700 src");
  await run("rm -r src");
  await undo.undo();
  expect(statSync(join(root, "src")).mode & 0o777).toBe(0o700);
});

test("a change through a hard link is undone under both names", async () => {
  const { undo, write, read, byHand } = project(FILES);
  byHand("ln a.txt twin");
  await write("a.txt", "changed");
  await undo.undo();
  expect([read("a.txt"), read("twin")]).toEqual(["one\n", "one\n"]);
});

test("an ignored file is brought back when its archive is taken away", async () => {
  const { undo, run, root } = project({ ".gitignore": "*.log", "app.log": "only copy" });
  const before = picture(root);
  await run("gzip app.log");
  await undo.undo();
  expect(picture(root)).toEqual(before);
});

test.each(["rm .env", "echo B=2 >> .env", "sed -i.log s/1/2/ .env; rm .env.log", "echo new > made.log"])(
  "an ignored file is brought back when a command names it: %j",
  async (command) => {
    const { undo, run, root } = project({ ".gitignore": ".env\n*.log", ".env": "A=1\n" });
    const before = picture(root);
    await run(command);
    expect((await undo.undo()).restored).toHaveLength(1);
    expect(picture(root)).toEqual(before);
  },
);

describe("declared writes are undone", () => {
  test("with the folders that they made", async () => {
    const { undo, root, write } = project(FILES);
    const before = picture(root);
    undo.beginRequest("add things");
    await write("a.txt", "changed");
    await write("new/deep/file.txt", "new");
    const result = await undo.undo();
    expect(picture(root)).toEqual(before);
    expect(result.summary).toBe('Undid "add things":\n  a.txt\n  new/deep/file.txt');
    expect(result.notice).toContain("a.txt, new/deep/file.txt");
  });

  test("in ignored files, outside the project and through links", async () => {
    const outside = scratch({ far: "far" });
    const { undo, write, read, byHand, root } = project({ ...FILES, ".gitignore": ".env", ".env": "A=1" });
    byHand("ln -s a.txt link");
    const before = picture(root);
    for (const name of [".env", "link", join(outside, "far")]) await write(name, "changed");
    await undo.undo();
    expect(picture(root)).toEqual(before);
    expect(read(join(outside, "far"))).toBe("far");
  });
});

describe("the user's work stays", () => {
  test("in a file edited since, whose earlier version is named", async () => {
    const { undo, run, byHand, read } = project(FILES);
    await run("echo agent > a.txt; echo agent > src/b.txt; echo agent > new.txt");
    byHand("echo mine >> a.txt; echo mine >> new.txt");
    const { restored, kept } = await undo.undo();
    expect(restored).toEqual(["src/b.txt"]);
    expect([read("a.txt"), read("new.txt")]).toEqual(["agent\nmine\n", "agent\nmine\n"]);
    expect(read(/version is (.*)/.exec(kept.find(({ path }) => path === "a.txt").reason)[1])).toBe("one\n");
  });

  test("when it was done between two calls of the request", async () => {
    const { undo, run, byHand, read } = project(FILES);
    await run("echo agent >> a.txt");
    byHand("echo mine >> a.txt; echo mine > mine.txt");
    await run("echo again >> a.txt");
    expect((await undo.diff()).text).not.toContain("+mine");
    expect((await undo.undo()).kept[0].reason).toContain("only the later changes");
    expect([read("a.txt"), read("mine.txt")]).toEqual(["one\nagent\nmine\n", "mine\n"]);
  });

  test("in a folder that the request made", async () => {
    const { undo, write, byHand, root } = project();
    await write("new/agent.txt", "x");
    byHand("echo mine > new/mine.txt");
    await undo.undo();
    expect(readdirSync(join(root, "new"))).toEqual(["mine.txt"]);
  });

  test.each([
    ["stopped ignoring", ": > .gitignore", "private.txt"],
    ["moved out of hiding", "name=private.txt; mv $name public.txt", "public.txt"],
  ])("in a file that a command %s", async (_, command, name) => {
    const { undo, run, read, root } = project({ ".gitignore": "private.txt", "private.txt": "only copy" });
    await vi.waitUntil(() => Date.now() - statSync(join(root, "private.txt")).ctimeMs > 50);
    await run(command);
    await undo.undo();
    expect(read(name)).toBe("only copy");
  });

  test.each([
    ["mv OUT/far/x new && echo >> new", "new"],
    ["mv OUT/far/x a.txt", "a.txt"],
    // Between two disks, mv makes new files as this does.
    ["cp -r OUT/far src; rm -r OUT/far; mv OUT/far src 2>/dev/null; true", "src/far/x"],
  ])("in a file that came from outside by %j", async (command, name) => {
    const { undo, run, read } = project(FILES);
    await run(command.replaceAll("OUT", scratch({ "far/x": "only copy" })));
    expect((await undo.undo()).kept.map(({ path }) => path)).toEqual([name]);
    expect(read(name)).toContain("only copy");
  });

  test("in a file too large to copy", async () => {
    const { undo, run, root } = project({ big: "" });
    truncateSync(join(root, "big"), MAX_COPY_BYTES + 1);
    await run("mv big bigger");
    expect((await undo.undo()).kept.map(({ path }) => path)).toEqual(["big", "bigger"]);
    expect(existsSync(join(root, "bigger"))).toBe(true);
  });

  test("behind a folder that has become a link", async () => {
    const elsewhere = scratch({ "new.txt": "same" });
    const { undo, write, byHand } = project(FILES);
    await write("src/new.txt", "same");
    byHand(`rm -r src && ln -s '${elsewhere}' src`);
    await undo.undo();
    expect(readdirSync(elsewhere)).toEqual(["new.txt"]);
  });

  test("in git: not a byte of .git changes", async () => {
    const { undo, run, write, byHand, root, read } = project(FILES);
    byHand("git init -q . && git add -A && git -c user.name=n -c user.email=n@example.com commit -qm one");
    byHand("echo staged >> a.txt && git add a.txt");
    await write(".git/description", "agent");
    const before = picture(join(root, ".git"));
    await run("echo agent >> a.txt");
    await undo.undo();
    expect(read("a.txt")).toBe("one\nstaged\n");
    expect(picture(join(root, ".git"))).toEqual(before);
  });
});

describe("requests", () => {
  async function threeRequests() {
    const made = project({ "a.txt": "0\n" });
    for (const number of [1, 2, 3]) {
      made.undo.beginRequest(`request ${number}`);
      await made.run(`echo ${number} > a.txt`);
    }
    made.undo.beginRequest("a question");
    await made.run("touch a.txt");
    return made;
  }

  test("go back one at a time or several at once, in any process", async () => {
    const { undo, reopen, read } = await threeRequests();
    expect((await undo.undo()).requests).toEqual(["request 3"]);
    expect(read("a.txt")).toBe("2\n");
    expect((await reopen().undo.undo(9)).requests).toEqual(["request 2", "request 1"]);
    expect(read("a.txt")).toBe("0\n");
    expect((await undo.undo()).summary).toContain("Nothing to undo");
  });

  test("are shown as one diff", async () => {
    const { undo } = await threeRequests();
    expect((await undo.diff()).text).toBe("--- a/a.txt\n+++ b/a.txt\n@@ -1,1 +1,1 @@\n-2\n+3\n");
    expect(await undo.diff(2)).toEqual({
      requests: ["request 2", "request 3"],
      text: expect.stringContaining("-1\n+3"),
    });
  });

  test("name the changes that a diff cannot show", async () => {
    const { undo, run } = project(FILES);
    await run("chmod 700 a.txt; echo two > src/b.txt; rm src/deep/c.bin");
    expect((await undo.diff()).text).toMatch(/a.txt changed its mode.*700\n.*b.txt.*line endings.*\n.*c.bin.*binary/);
  });

  test("can go on after an undo", async () => {
    const { undo, write, read } = project(FILES);
    await write("a.txt", "first");
    await undo.undo();
    await write("a.txt", "second");
    expect((await undo.undo()).restored).toEqual(["a.txt"]);
    expect(read("a.txt")).toBe("one\n");
  });

  test("that only read leave no record, and an undo then deletes nothing", async () => {
    const { undo, call, run, root, directory } = project(FILES);
    const before = picture(root);
    undo.beginRequest("look");
    await call("read", [], () => "seen");
    await run("ls | wc -l");
    expect(await undo.undo()).toMatchObject({ requests: [], summary: expect.stringContaining("Nothing to undo") });
    expect(await undo.diff()).toEqual({ requests: [], text: "" });
    expect([picture(root), readdirSync(directory)]).toEqual([before, []]);
  });

  test.each([0, -1, 1.5, Number.NaN])("cannot number %d", async (count) => {
    await expect(project().undo.undo(count)).rejects.toThrow("whole number from 1");
  });

  test("still run, with one warning, when nothing can be recorded", async () => {
    const directory = join(scratch(), "file");
    writeFileSync(directory, "");
    const { write, read, warnings } = project(FILES, { directory });
    await write("a.txt", "first");
    await write("a.txt", "second");
    expect(read("a.txt")).toBe("second");
    expect(warnings).toEqual([expect.stringContaining("cannot be undone")]);
  });
});
