import { existsSync, mkdirSync, readFileSync, readlinkSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { ModelError } from "../../../src/models/model.js";
import { Undo } from "../../../src/undo/undo.js";
import { call } from "../../support/agent.js";
import { git, gitState, repository } from "../../support/git.js";
import { scratch } from "../../support/scratch.js";
import { edit, family, run, setFile } from "./support.js";

const LINES = "one\ntwo\nthree\nfour\nfive\nsix\nseven\n";
const writing = (...prompt: string[]) => ["branch_self", { prompt, write: true }] as const;

test("a branch has the uncommitted work, and whatever it does with git leaves the user's as it was", async () => {
  const cwd = repository({ "staged.txt": "old\n", "edited.txt": "old\n", "gone.txt": "old\n" });
  writeFileSync(join(cwd, "staged.txt"), "staged\n");
  git(cwd, "add", "staged.txt");
  writeFileSync(join(cwd, "edited.txt"), "edited\n");
  writeFileSync(join(cwd, "new.txt"), "untracked\n");
  rmSync(join(cwd, "gone.txt"));
  const before = gitState(cwd);
  const commit =
    "git add -A && git -c user.name=a -c user.email=a@b commit -qm x && git branch mine && git log --format=%s main";
  const { use, read, leftovers, prompts } = family({ "#a": [run(`cat *.txt > all && ${commit}`)] }, { cwd });

  expect((await use(...writing("#a"))).text).toContain("Applied its changes to all.");
  expect(read("all")).toBe("edited\nuntracked\nstaged\n");
  expect(prompts["#a"][1]).toContain("First");
  expect(gitState(cwd)).toEqual(before);
  expect(leftovers()).toEqual([]);
});

test("edits to different parts of one file are joined, the user's meanwhile among them", async () => {
  const cwd = repository({ f: LINES });
  const meanwhile = () => {
    writeFileSync(join(cwd, "f"), LINES.replace("four", "FOUR"));
    return "done";
  };
  const { use, read } = family(
    { "#a": [edit("f", "one", "ONE"), meanwhile], "#b": [edit("f", "seven", "SEVEN")] },
    { cwd },
  );
  expect((await use(...writing("#a", "#b"))).text).toMatch(/^2 of 2 branches answered\n/);
  expect(read("f")).toBe("ONE\ntwo\nthree\nFOUR\nfive\nsix\nSEVEN\n");
});

test("a conflict is reported, none of that branch is applied, and its patch is kept whole", async () => {
  const cwd = repository({ f: LINES });
  const scripts = { "#a": [edit("f", "two", "A")], "#b": [edit("f", "two", "B") + setFile("extra", "more\n")] };
  const { use, read, has, leftovers, events } = family(scripts, { cwd });
  const { text } = await use(...writing("#a", "#b"));
  const [patch] = leftovers();

  expect(text).toMatch(/the changes of 1 are not applied.*conflict with other changes to f\..*\+B/s);
  expect([read("f"), has("extra")]).toEqual([LINES.replace("two", "A"), false]);
  expect(events).toContainEqual({ type: "notice", level: "warning", text: expect.stringContaining(patch) });
  git(cwd, "checkout", "f");
  git(cwd, "apply", patch);
  expect([read("f"), read("extra")]).toEqual([LINES.replace("two", "B"), "more\n"]);
});

test.each([
  ["deleted and edited", run("rm f"), edit("f", "two", "B")],
  ["edited and deleted", edit("f", "two", "A"), run("rm f")],
  ["added twice", setFile("n", "A"), setFile("n", "B")],
  ["binary", run("printf 'A\\0' > f"), run("printf 'B\\0' > f")],
  ["a folder and a file", setFile("n/inner", "A"), setFile("n", "B")],
  ["a file and a folder", setFile("n", "A"), setFile("a", "B") + setFile("n/inner", "B")],
])("%s is a conflict", async (_, first, second) => {
  const { use, leftovers, has } = family({ "#a": [first], "#b": [second] }, { cwd: repository({ f: LINES }) });
  expect((await use(...writing("#a", "#b"))).text).toMatch(/Applied.*\[branch 2\].*They conflict/s);
  expect(leftovers()).toHaveLength(1);
  expect(has("a")).toBe(false);
});

test("binary files, modes, links, odd names and swaps of files with folders come back", async () => {
  const cwd = repository({ "run.sh": "x", "old/only": "x", swap: "x", "dir/inner": "x" });
  const command = `printf '\\0\\377' > bin; chmod +x run.sh; ln -s run.sh link; echo x > './-é "q" *'; rm -r old swap dir; mkdir swap; echo y > swap/f; echo z > dir`;
  const { use, read, has } = family({ "#a": [run(command)] }, { cwd });
  expect((await use(...writing("#a"))).text).toContain("Applied");
  expect([...readFileSync(join(cwd, "bin"))]).toEqual([0, 255]);
  expect(statSync(join(cwd, "run.sh")).mode & 0o100).toBeTruthy();
  expect(readlinkSync(join(cwd, "link"))).toBe("run.sh");
  expect([read('-é "q" *'), has("old"), read("swap/f"), read("dir")]).toEqual(["x\n", false, "y\n", "z\n"]);
});

test("line endings stay as they are on disk, whatever git would convert", async () => {
  const cwd = repository({ ".gitattributes": "* text=auto\n", f: "a\r\nb\r\n" });
  const { use, read } = family({ "#a": [edit("f", "b", "c")] }, { cwd });
  await use(...writing("#a"));
  expect(read("f")).toBe("a\r\nc\r\n");
});

test("an ignored file comes back if it was written by name, and not if a command left it", async () => {
  const { use, has } = family(
    { "#a": [setFile("notes.log", "x") + run("touch build.log")] },
    { cwd: repository({ ".gitignore": "*.log" }) },
  );
  await use(...writing("#a"));
  expect([has("notes.log"), has("build.log")]).toEqual([true, false]);
});

test("installed packages are found from a branch", async () => {
  const cwd = repository({ ".gitignore": "node_modules" });
  mkdirSync(join(cwd, "node_modules"));
  writeFileSync(join(cwd, "node_modules/dep.js"), "module.exports = 42");
  const { use, read, has } = family({ "#a": [run(`node -p 'require("dep")' > out`)] }, { cwd });
  await use(...writing("#a"));
  expect([read("out"), has("node_modules/dep.js")]).toEqual(["42\n", true]);
});

const places: Record<string, () => string> = {
  "a folder with no repository": () => scratch({ "lib/f": "old\n" }),
  "a repository with no commit"() {
    const root = scratch({ "lib/f": "old\n" });
    git(root, "init", "-q");
    return root;
  },
  "a folder inside a repository": () => join(repository({ "app/lib/f": "old\n", other: "x" }), "app"),
  "a folder that its repository ignores"() {
    const root = scratch({ ".gitignore": "app", "app/lib/f": "old\n" });
    git(root, "init", "-q");
    return join(root, "app");
  },
  "a linked worktree"() {
    const linked = join(scratch(), "linked");
    git(repository({ "lib/f": "old\n" }), "worktree", "add", "-q", linked);
    return linked;
  },
  "a shallow clone"() {
    const [origin, clone] = [repository({ "lib/f": "old\n" }), scratch()];
    git(origin, "commit", "-qm", "Second", "--allow-empty");
    git(clone, "clone", "-q", "--depth=1", `file://${origin}`, ".");
    return clone;
  },
  "a repository with a submodule"() {
    const root = repository({});
    git(root, "submodule", "add", "-q", repository({ f: "old\n" }), "lib");
    return root;
  },
};

test.each(Object.keys(places))("a branch works in %s", async (place) => {
  const { use, read } = family({ "#a": [edit("lib/f", "old", "new")] }, { cwd: places[place]() });
  expect((await use(...writing("#a"))).text).toContain("Applied its changes to lib/f.");
  expect(read("lib/f")).toBe("new\n");
});

test("a branch of a branch merges into its parent's copy, and that into the project", async () => {
  const nested = call("branch_self", { prompt: "#b", write: true });
  const { use, read, leftovers } = family(
    { "#a": [setFile("a", "A") + nested], "#b": [run("cp a b")] },
    { cwd: repository({ f: "" }) },
  );
  await use(...writing("#a"));
  expect([read("b"), leftovers()]).toEqual(["A", []]);
});

test("git's variables from a hook do not aim the copy at the user's repository", async () => {
  const cwd = repository({ f: "old\n" });
  const before = gitState(cwd);
  const environment = { GIT_DIR: join(cwd, ".git"), GIT_INDEX_FILE: join(cwd, ".git/index") };
  const { use, read } = family({ "#a": [edit("f", "old", "new") + run("git add -A")] }, { cwd, environment });
  await use(...writing("#a"));
  expect([read("f"), gitState(cwd)]).toEqual(["new\n", before]);
});

test("the work of a branch that fails or is interrupted is kept as a patch, and not applied", async () => {
  const failing = family({ "#a": [setFile("half", "done"), new ModelError("fatal", "Down.")] });
  expect((await failing.use(...writing("#a"))).status).toBe("failed");
  const stop = new AbortController();
  const interrupted = family({ "#a": [setFile("half", "done"), () => stop.abort() ?? ""] });
  await expect(interrupted.use(...writing("#a"), stop.signal)).rejects.toThrow();
  for (const { has, leftovers } of [failing, interrupted]) {
    await vi.waitFor(() => expect(leftovers()).toEqual([expect.stringMatching(/\.patch$/)]), { timeout: 30_000 });
    expect([has("half"), readFileSync(leftovers()[0], "utf8")]).toEqual([false, expect.stringContaining("+done")]);
  }
});

test("the user approves a branch's edit and then its merge, and a refused merge is kept", async () => {
  const asked: string[] = [];
  const approve = ({ tool, accesses }) => {
    asked.push(`${tool.name} ${accesses[0].diff}`);
    return tool.name !== "branch_self";
  };
  const { use, has, leftovers } = family({ "#a": [setFile("n", "new\n")] }, { permissions: { approve } });
  expect((await use(...writing("#a"))).text).toContain("NOT applied");
  expect(asked).toEqual([expect.stringMatching(/^set_file .*\+new/s), expect.stringMatching(/^branch_self .*\+new/s)]);
  expect([has("n"), leftovers().length]).toEqual([false, 1]);
});

test("a file that the user changes while the approval is on the screen is not overwritten", async () => {
  const cwd = scratch({ f: "old\n" });
  const approve = ({ tool }) => {
    if (tool.name === "branch_self") writeFileSync(join(cwd, "f"), "mine\n");
    return true;
  };
  const { use, read } = family({ "#a": [edit("f", "old", "new")] }, { cwd, permissions: { approve } });
  expect((await use(...writing("#a"))).text).toContain("They conflict");
  expect(read("f")).toBe("mine\n");
});

test("what the parent may not read or write, a copy does not open up", async () => {
  const cwd = repository({ "private/key": "secret", "locked.txt": "old" });
  const disallowed = [`read(${cwd}/private)`, `write(${cwd}/locked.txt)`];
  const replies = [call("read_file", { name: "private/key" }), edit("locked.txt", "old", "new")];
  const { use, read, prompts } = family({ "#a": replies }, { cwd, permissions: { mode: "auto-edit", disallowed } });
  expect((await use(...writing("#a"))).text).toMatch(/NOT applied.*disallowed/s);
  expect(prompts["#a"][1]).not.toMatch(/\bsecret\b/);
  expect([read("locked.txt"), read("private/key")]).toEqual(["old", "secret"]);
});

test("undo reverts what branches brought in", async () => {
  const cwd = repository({ f: "old\n" });
  const undo = new Undo({ root: cwd, directory: scratch() });
  const { use, read } = family(
    { "#a": [edit("f", "old", "new") + setFile("d/n", "x")] },
    { cwd, middleware: [undo.middleware] },
  );
  await use(...writing("#a"));
  expect(read("f")).toBe("new\n");
  await undo.undo();
  undo.close();
  expect([read("f"), existsSync(join(cwd, "d"))]).toEqual(["old\n", false]);
});
