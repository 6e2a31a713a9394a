import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { call } from "../support/agent.js";
import { eventually } from "../support/cli.js";
import { eventsIn, served, shell } from "./support.js";

const YOLO = ["--mode", "yolo"];

/** A model that does what "write NAME TEXT" says, notes it, and answers anything else at once. */
async function writer(files = {}) {
  let queued: string[] = [];
  const jeeves = await served(() => queued.shift() ?? "Fine.", { files });
  const replies = (...texts: string[]) => (queued = texts);
  const writes = (name: string, text: string) => [
    call("notes", { add: `noted ${text}` }) + shell(`echo ${text} > ${name}`),
    `Wrote ${text}.`,
  ];
  return {
    ...jeeves,
    replies,
    writes,
    async request(name: string, text: string, flags = ["--continue"]) {
      replies(...writes(name, text));
      return eventsIn((await jeeves.run(["--json", `Write ${text}`, ...YOLO, ...flags])).stdout)[0].id;
    },
    type: (...lines: string[]) => jeeves.script(lines, ["--continue", ...YOLO]),
    has: (name: string) => existsSync(join(jeeves.cwd, name)),
    runs: join(jeeves.home, ".local/state/jeevescli/runs"),
  };
}

/** Three requests, each made by a process of its own. */
async function threeRequests() {
  const jeeves = await writer({ a: "start\n" });
  const id = await jeeves.request("a", "apple", []);
  await jeeves.request("a", "banana");
  await jeeves.request("c", "cherry");
  return { ...jeeves, id };
}

describe("/rewind", () => {
  test("of both gives the same prompt as the first time, and leaves nothing to recall", async () => {
    const jeeves = await threeRequests();
    const first = jeeves.server.prompts[2];
    jeeves.replies(call("recall", { query: "cherry" }));
    await jeeves.type("/rewind 2 both", "Write banana");
    expect([jeeves.file("a"), jeeves.has("c")]).toEqual(["apple\n", false]);
    expect(jeeves.server.prompts[6]).toBe(first);
    expect(jeeves.server.prompts[7]).not.toMatch(/(echo|Write|Wrote) cherry/);
    expect((await jeeves.run(["export"])).stdout).not.toContain("Write cherry");
  });

  test("of the run leaves the files, which a deeper rewind still reaches", async () => {
    const jeeves = await threeRequests();
    await jeeves.type("/rewind 1 run", "What now?");
    expect(jeeves.server.prompts.at(-1)).not.toContain("cherry");
    expect(jeeves.has("c")).toBe(true);
    await jeeves.type("/rewind 1 both");
    expect(jeeves.has("c")).toBe(true);
    await jeeves.type("/rewind 1 both");
    expect([jeeves.file("a"), jeeves.has("c")]).toEqual(["apple\n", false]);
  });

  test("of the files keeps the run, tells the model, and spares another run's changes", async () => {
    const jeeves = await threeRequests();
    await jeeves.request("d", "date", []);
    await jeeves.script(["/rewind files 3", "What now?"], ["--resume", jeeves.id]);
    expect([jeeves.file("a"), jeeves.has("c"), jeeves.has("d")]).toEqual(["start\n", false, true]);
    expect(jeeves.server.prompts.at(-1)).toMatch(/Wrote cherry[\s\S]*undid your changes/);
  });

  test("to before the first request starts afresh", async () => {
    const jeeves = await threeRequests();
    await jeeves.type("/rewind 3 both");
    await jeeves.type("Write apple");
    expect(jeeves.server.prompts.at(-1)).toBe(jeeves.server.prompts[0]);
  });

  test("asks which request and what to rewind", async () => {
    const jeeves = await threeRequests();
    const terminal = jeeves.terminal(["--continue"]);
    await terminal.waitFor("Wrote cherry.");
    terminal.send("/rewind");
    await terminal.waitFor("before which request?");
    terminal.send("bana");
    await terminal.waitFor("the run and 2 files");
    terminal.send("");
    await terminal.waitFor('back to before "Write banana"');
    expect(jeeves.file("a")).toBe("apple\n");
  });

  test("refuses what it cannot understand, and changes nothing", async () => {
    const jeeves = await writer();
    expect((await jeeves.script(["/rewind 1"])).stdout).toContain("no request yet");
    await jeeves.request("a", "apple", []);
    const { stdout, code } = await jeeves.type("/rewind 0 both", "/rewind 2", "/rewind 1 all", "/rewind run files");
    expect(stdout.match(/This run has 1 request|Give a number of requests/g)).toHaveLength(4);
    expect([code, jeeves.file("a")]).toEqual([2, "apple\n"]);
  });

  test("says when the oldest changes are no longer on record", async () => {
    const jeeves = await threeRequests();
    const undoData = join(jeeves.runs, "../undo");
    const project = join(undoData, readdirSync(undoData)[0]);
    rmSync(join(project, readdirSync(project).sort()[0]), { recursive: true });
    expect((await jeeves.type("/rewind 1 files")).stdout).not.toContain("pruned");
    expect((await jeeves.type("/rewind 3 files")).stdout).toContain("pruned");
  });

  test("rebuilds the run from its journal when the snapshot is damaged", async () => {
    const jeeves = await threeRequests();
    const folder = join(jeeves.runs, jeeves.id, "requests");
    for (const name of readdirSync(folder)) writeFileSync(join(folder, name), "damaged");
    expect((await jeeves.type("/rewind 1 both", "What now?")).stdout).toContain("rebuilt from its journal");
    expect(jeeves.server.prompts.at(-1)).toMatch(/Write apple[\s\S]*Wrote banana/);
    expect(jeeves.server.prompts.at(-1)).not.toContain("cherry");
  });
});

describe("/redo", () => {
  test("reverses rewinds and undos in turn, in any process, to the very same run", async () => {
    const jeeves = await threeRequests();
    const copy = `${jeeves.runs}/copy`;
    cpSync(join(jeeves.runs, jeeves.id), copy, { recursive: true });
    await jeeves.script(["What now?"], ["--resume", "copy"]);
    rmSync(copy, { recursive: true });

    await jeeves.type("/rewind 1 both", "/undo", "/rewind 2 both");
    expect(jeeves.file("a")).toBe("start\n");
    await jeeves.run(["redo"]);
    expect(jeeves.file("a")).toBe("apple\n");
    await jeeves.type("/redo");
    expect([jeeves.file("a"), jeeves.has("c")]).toEqual(["banana\n", false]);
    expect((await jeeves.type("/redo", "/redo", "What now?")).stdout).toContain("Nothing to redo");
    expect(jeeves.file("c")).toBe("cherry\n");
    expect(jeeves.server.prompts[7]).toBe(jeeves.server.prompts[6]);
    await jeeves.type("/rewind 2 both");
    expect(jeeves.has("c")).toBe(false);
  });

  test("has nothing to do once the run and the files have moved on", async () => {
    const jeeves = await threeRequests();
    await jeeves.type("/rewind 1 both");
    await jeeves.request("d", "date");
    expect((await jeeves.run(["redo"])).stdout).toContain("Nothing to redo");
    expect(jeeves.has("c")).toBe(false);
  });
});

test("/fork goes on in a copy that can be rewound, and the original stays as it was", async () => {
  const jeeves = await threeRequests();
  const before = (await jeeves.run(["export", jeeves.id])).stdout.replace(/Last saved.*/, "");
  await jeeves.type("/fork 1", "Only in the fork", "/fork", "/rewind 2 both");
  expect(jeeves.server.prompts.at(-1)).toMatch(/Wrote banana[\s\S]*Only in the fork/);
  expect(jeeves.server.prompts.at(-1)).not.toContain("cherry");
  expect(jeeves.file("a")).toBe("apple\n");
  expect((await jeeves.run(["export", jeeves.id])).stdout.replace(/Last saved.*/, "")).toBe(before);
  expect((await jeeves.run(["sessions"])).stdout.match(/Write apple \(fork\)\n/g)).toHaveLength(2);
});

describe("a request that was stopped and resumed is undone whole", () => {
  test("after limits, with another run's request in between", async () => {
    const jeeves = await writer({ a: "start\n" });
    const id = await jeeves.request("a", "apple", ["--max-steps", "1"]);
    await jeeves.request("d", "date", []);
    for (const text of ["again", "last"]) {
      jeeves.replies(shell(`echo ${text} >> a; touch ${text}`));
      await jeeves.run(["-p", "--resume", id, "--max-steps", "1", ...YOLO]);
    }
    expect((await jeeves.run(["undo", "--diff"])).stdout).toContain("-start\n+apple\n+again\n+last");
    expect((await jeeves.run(["undo"])).stdout).toBe('Undid "Write apple":\n  a\n  again\n  last\n');
    expect([jeeves.file("a"), readdirSync(jeeves.cwd)]).toEqual(["start\n", ["a", "d"]]);
    await jeeves.run(["redo"]);
    expect(jeeves.file("a")).toBe("apple\nagain\nlast\n");
  });

  test.each(["SIGINT", "SIGTERM", "SIGHUP"] as const)("after %s in the middle of a command", async (signal) => {
    const jeeves = await writer({ a: "start\n" });
    jeeves.replies(shell("echo half > a; touch b; sleep 600"), shell("touch c"));
    const { child, done } = jeeves.start(["-p", "Work", ...YOLO]);
    child.stdin.end();
    await eventually(() => expect(jeeves.has("b")).toBe(true));
    child.kill(signal);
    await done;
    await jeeves.type("/continue", "/undo");
    expect([jeeves.file("a"), readdirSync(jeeves.cwd)]).toEqual(["start\n", ["a"]]);
  });

  test("but two requests with the same words stay two", async () => {
    const jeeves = await writer();
    await jeeves.request("a", "same", []);
    await jeeves.request("b", "same");
    await jeeves.run(["undo"]);
    expect(readdirSync(jeeves.cwd)).toEqual(["a"]);
  });
});

test("a run from before requests had snapshots is rewound from its journal, files included", async () => {
  const jeeves = await threeRequests();
  const undoData = join(jeeves.runs, "../undo");
  for (const name of readdirSync(undoData, { recursive: true, encoding: "utf8" })) {
    if (name.endsWith("owner.json")) rmSync(join(undoData, name));
  }
  rmSync(join(jeeves.runs, jeeves.id, "requests"), { recursive: true });
  await jeeves.type("/rewind 2 both", "What now?");
  expect([jeeves.file("a"), jeeves.has("c")]).toEqual(["apple\n", false]);
  expect(jeeves.server.prompts.at(-1)).toContain("Wrote apple.");
  expect(jeeves.server.prompts.at(-1)).not.toContain("banana");
});

test("the run in format 1 can be rewound", async () => {
  const jeeves = await writer();
  const folder = join(jeeves.runs, "kept");
  cpSync("test/fixtures/formats/run-1", folder, { recursive: true });
  const state = join(folder, "state.jsonl");
  writeFileSync(state, readFileSync(state, "utf8").replaceAll("/project", JSON.stringify(jeeves.cwd).slice(1, -1)));
  await jeeves.type("/rewind 1 run", "What now?");
  expect(jeeves.server.prompts[0]).toMatch(/Never use tabs[\s\S]*The sum is mended/);
  expect(jeeves.server.prompts[0]).not.toContain("publish");
});
