import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { appendFileSync, cpSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { bundle } from "../../scripts/bundle.js";
import { PACK_FROM } from "../../src/undo/copies.js";
import { IN_PLACE_FROM } from "../../src/undo/revert.js";
import { withFolderLocks } from "../../src/workspace/folder-lock.js";
import { picture, project } from "./support.js";

const folderOf = ({ root, directory }) => join(directory, createHash("sha256").update(root).digest("hex").slice(0, 16));
const requestsOf = (made) =>
  readdirSync(folderOf(made))
    .filter((name) => /^\d/.test(name))
    .map((name) => join(folderOf(made), name));

test("version 1 of the format opens", async () => {
  const made = project({ "notes.txt": "new\n", "out/made.txt": "made\n", "earlier.txt": "made\n" });
  made.byHand("chmod 644 notes.txt out/made.txt earlier.txt");
  cpSync("test/fixtures/formats/undo-1", join(folderOf(made), "00000001-0a1b2c3d"), { recursive: true });
  expect(await made.undo.undo()).toMatchObject({ requests: ["Rework the notes"], kept: [{ path: "video.mp4" }] });
  expect(picture(made.root)).toEqual({
    "notes.txt": "100644 old\n",
    "earlier.txt": "100644 made\n",
    link: "-> notes.txt",
  });
});

test("the many copies of a large change share a file, and one that is needed is taken out for the user", async () => {
  const names = Array.from({ length: PACK_FROM }, (_, index) => `f${index}`);
  const made = project(Object.fromEntries(names.map((name) => [name, name.repeat(1000)])));
  const before = picture(made.root);
  await made.run('for name in *; do echo $name >"$name"; done');
  expect(readdirSync(requestsOf(made)[0])).toHaveLength(2);
  made.byHand("printf mine > f7");
  const { undo, read } = made.reopen();
  const [{ reason }] = (await undo.undo()).kept;
  expect(read(/version is (.*)/.exec(reason)[1])).toBe("f7".repeat(1000));
  expect(picture(made.root)).toEqual({ ...before, f7: expect.stringContaining("mine") });
  await undo.redo();
  expect([read("f7"), read("f8")]).toEqual(["mine", "f8\n"]);
});

test("a newer format is left alone", async () => {
  const made = project({ a: "old" });
  await made.write("a", "new");
  writeFileSync(join(requestsOf(made)[0], "log.jsonl"), '{"type":"request","version":2,"text":""}');
  await expect(made.undo.undo()).rejects.toThrow("newer Jeeves");
  expect(made.read("a")).toBe("new");
});

test("the records are private, and none is in the project", async () => {
  const made = project({ a: "old" });
  await made.run("echo new > a");
  const modes = readdirSync(made.directory, { recursive: true }).map(
    (name) => statSync(join(made.directory, name)).mode,
  );
  expect(new Set(modes.map((mode) => mode & 0o077))).toEqual(new Set([0]));
  expect(readdirSync(made.root)).toEqual(["a"]);
});

describe("damage", () => {
  test("to one line spoils no other", async () => {
    const made = project({ a: "old", b: "old" });
    await made.write("a", "new");
    appendFileSync(join(requestsOf(made)[0], "log.jsonl"), '\n{"type":"end","ca');
    await made.write("b", "new");
    expect((await made.undo.undo()).restored).toEqual(["a", "b"]);
  });

  test("to a copy leaves its file as it is", async () => {
    const made = project({ a: "old" });
    await made.write("a", "new");
    writeFileSync(join(requestsOf(made)[0], createHash("sha256").update("old").digest("hex")), "ol");
    expect((await made.undo.undo()).kept).toEqual([{ path: "a", reason: "there is no copy of what was there" }]);
    expect(made.read("a")).toBe("new");
  });

  test.each(["true", "rm *.pack", "echo '[[1,' > index-1.json"])("to the mirror (%s) loses nothing", async (harm) => {
    const made = project(Object.fromEntries(Array.from({ length: 600 }, (_, index) => [index, `${index}`])));
    await made.run("exit");
    made.byHand(`echo mine > 1; cd '${folderOf(made)}/mirror' && ls index-1.json && ${harm}`);
    const { run, undo, read } = made.reopen();
    await run("rm 1 2");
    await undo.undo();
    expect([read("1"), read("2")]).toEqual(["mine\n", "2"]);
  });
});

describe("pruning", () => {
  test("keeps the newest hundred requests", async () => {
    const made = project();
    for (let number = 1; number <= 105; number++) {
      made.undo.beginRequest(`${number}`);
      await made.write("a", `${number}`);
    }
    expect((await made.undo.undo(200)).requests).toHaveLength(100);
    expect(made.read("a")).toBe("5");
  });

  test("drops old requests and the records of projects left long ago", async () => {
    const made = project();
    const other = project({}, { directory: made.directory });
    await Promise.all([made.write("a", "1"), other.write("a", "1")]);
    for (const folder of [...requestsOf(made), folderOf(other)]) utimesSync(folder, 0, 0);
    made.undo.beginRequest("new");
    await made.write("a", "2");
    expect([requestsOf(made).length, readdirSync(made.directory).length]).toEqual([1, 1]);
  });

  test("spares the records of an open run, in this project or another, until it is closed", async () => {
    const open = new Set(["mine", "theirs"]);
    const made = project({}, { run: "mine", isOpen: (run) => open.has(run) });
    const { root, directory } = made;
    const [beside, far] = [root, undefined].map((root) => project({}, { root, directory, run: "theirs" }));
    async function request({ undo, write }, id) {
      undo.beginRequest(id, id);
      await write(id, "text");
    }
    await request(made, "first");
    await request(beside, "beside");
    await request(far, "far");
    for (const folder of [...requestsOf(made), folderOf(far)]) utimesSync(folder, 0, 0);
    await request(made, "second");
    expect([requestsOf(made).length, requestsOf(far).length]).toEqual([3, 1]);
    expect(await made.undo.prunedSince(0)).toBe(false);
    open.delete("theirs");
    await request(made, "third");
    expect(await made.undo.changedBy(["first", "beside"])).toEqual(["first"]);
    expect([readdirSync(directory).length, await made.undo.prunedSince(0)]).toEqual([1, true]);
  });
});

describe("other processes", () => {
  const outdir = `.build/undo-test-${process.pid}`;
  beforeAll(async () => {
    await bundle({ undo: "src/undo/undo.ts" }, outdir);
    return () => rmSync(outdir, { recursive: true });
  });

  /** Runs `script` with an `undo` of its own, and gives its exit code or signal. */
  async function elsewhere({ root, directory }, script) {
    const program = `
      import fs from "node:fs";
      import { syncBuiltinESMExports } from "node:module";
      import { Undo } from "./${outdir}/undo.js";
      const [root, directory] = process.argv.slice(1);
      process.chdir(root);
      const undo = new Undo({ root, directory, onWarning: (text) => process.exit(text.length) });
      const call = (effect, accesses, work) => undo.middleware({ tool: { effect }, accesses, root }, work);
      const write = (name, work) => call("write", [{ kind: "write", path: root + "/" + name }], work);
      const die = () => process.kill(process.pid, "SIGKILL");
      ${script}`;
    const child = spawn(process.execPath, ["--input-type=module", "-e", program, root, directory], {
      stdio: "inherit",
    });
    onTestFinished(() => void child.kill());
    const [code, signal] = await once(child, "exit");
    return signal ?? code;
  }

  test("killed in a command: earlier calls are undone, the gap is told, and later work stays", async () => {
    const made = project({ a: "old", b: "old" });
    const script = `
      await write("a", () => fs.writeFileSync("a", "new"));
      await call("execute", [], () => { fs.writeFileSync("b", "new"); die(); });`;
    expect(await elsewhere(made, script)).toBe("SIGKILL");
    made.byHand("printf mine > c");
    expect((await made.undo.undo()).summary).toContain("changes were not recorded");
    expect(["a", "b", "c"].map(made.read)).toEqual(["old", "new", "mine"]);
  });

  test("killed in a write: the earlier version is named", async () => {
    const made = project({ a: "old" });
    await elsewhere(made, 'await write("a", () => { fs.writeFileSync("a", "new"); die(); });');
    const [{ reason }] = (await made.undo.undo()).kept;
    expect(made.read(/not fully recorded; the earlier version is (.*)/.exec(reason)[1])).toBe("old");
  });

  test("killed in an undo: the next one finishes it", async () => {
    const made = project({ a: "old", b: "old" });
    await made.run("echo new > a; echo new > b");
    expect(await elsewhere(made, "fs.chmodSync = die; syncBuiltinESMExports(); await undo.undo();")).toBe("SIGKILL");
    utimesSync(join(folderOf(made), "undo.lock"), 0, 0);
    expect(await made.undo.undo()).toMatchObject({ restored: ["b"], kept: [] });
    expect(readdirSync(made.root).map(made.read)).toEqual(["old", "old"]);
  });

  test("killed in the middle of a file of a large undo: the next one finishes it, and keeps the user's work", async () => {
    const names = Array.from({ length: IN_PLACE_FROM }, (_, index) => `f${index}`);
    const made = project(Object.fromEntries(names.map((name) => [name, "old"])));
    const before = picture(made.root);
    await made.run('for name in *; do echo longer >"$name"; done');
    expect(await elsewhere(made, "fs.ftruncateSync = die; syncBuiltinESMExports(); await undo.undo();")).toBe(
      "SIGKILL",
    );
    expect(made.read("f0")).toBe("oldger\n");
    made.byHand("printf mine > f1");
    utimesSync(join(folderOf(made), "undo.lock"), 0, 0);
    expect((await made.undo.undo()).kept.map(({ path }) => path)).toEqual(["f1"]);
    expect(picture(made.root)).toEqual({ ...before, f1: expect.stringContaining("mine") });
  });

  test("recording at once lose nothing", async () => {
    const made = project({ a: "old", b: "old" });
    const script = (name) => `
      for (let round = 0; round < 10; round++) {
        await call("execute", [], () => {});
        await write("${name}", () => fs.appendFileSync("${name}", "+"));
      }`;
    expect(await Promise.all([elsewhere(made, script("a")), elsewhere(made, script("b"))])).toEqual([0, 0]);
    await made.undo.undo(2);
    expect(["a", "b"].map(made.read)).toEqual(["old", "old"]);
  });

  test("that are editing a file finish before an undo looks at it", async () => {
    const made = project({ a: "old" });
    await made.write("a", "new");
    let undoing: ReturnType<typeof made.undo.undo> | undefined;
    await withFolderLocks([made.root], async () => {
      const seen = made.read("a");
      undoing = made.undo.undo();
      await vi.waitFor(() => statSync(join(folderOf(made), "undo.lock")), { interval: 1, timeout: 20_000 });
      await sleep(100);
      writeFileSync(join(made.root, "a"), `${seen}, edited`);
    });
    expect(await undoing).toMatchObject({ restored: [], kept: [{ path: "a" }] });
    expect(made.read("a")).toBe("new, edited");
  });

  test("undoing at once take a request each", async () => {
    const made = project({ a: "0" });
    for (const text of ["1", "2", "3"]) {
      made.undo.beginRequest(text);
      await made.write("a", text);
    }
    await Promise.all([elsewhere(made, "await undo.undo()"), elsewhere(made, "await undo.undo()")]);
    expect(made.read("a")).toBe("1");
  });

  test("do not have their later requests taken for this one's", async () => {
    const made = project({ a: "old", b: "old" });
    await made.write("a", "new");
    await made.reopen().write("b", "new");
    expect((await made.undo.undo()).restored).toEqual(["a"]);
  });
});
