import { readdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { eventually } from "../support/cli.js";
import { eventsIn, held, served, write } from "./support.js";

/** One run that made a change 20 days ago, and one that made a change just now. */
async function oldAndNew(...laterReplies) {
  const jeeves = await served([write("a", "1"), "Done.", write("b", "2"), "Done.", ...laterReplies]);
  const state = join(jeeves.home, ".local/state/jeevescli");
  const work = async (task: string) => eventsIn((await jeeves.run(["--json", task, "--mode", "yolo"])).stdout)[0].id;
  const age = (days: number) => {
    const time = new Date(Date.now() - days * 86_400_000);
    for (const name of readdirSync(state, { recursive: true, encoding: "utf8" }))
      utimesSync(join(state, name), time, time);
  };
  const old = await work("Old");
  age(20);
  const recent = await work("Recent");
  const undoable = async () => (await jeeves.run(["undo", "--diff", "9"])).stdout.match(/(?<=Changes for: ).*/g);
  return { ...jeeves, old, recent, age, undoable, ids: () => readdirSync(join(state, "runs")) };
}

test("jeeves storage shows the sizes, and deletes only what is older than it is told", async () => {
  const jeeves = await oldAndNew();
  expect((await jeeves.run(["storage"])).stdout).toMatch(
    /Saved runs +[\d.]+ kB +2 runs.*\nUndo data +[\d.]+ k?B +1 project/,
  );
  expect((await jeeves.run(["storage", "--prune", "10", "--dry-run"])).stdout).toContain("Would delete 1 run");
  await jeeves.run(["storage", "--prune", "21"]);
  expect([jeeves.ids().length, await jeeves.undoable()]).toEqual([2, ["Old", "Recent"]]);
  const report = JSON.parse((await jeeves.run(["storage", "--prune", "10d", "--json"])).stdout);
  expect(report).toMatchObject({ runs: { count: 1 }, pruned: { runs: { count: 1 }, undo: { count: 1 } } });
  expect([jeeves.ids(), await jeeves.undoable()]).toEqual([[jeeves.recent], ["Recent"]]);
  expect((await jeeves.run(["storage", "--prune", "0"])).stdout).toMatch(/0 B +0 runs.*\n.*0 B +0 projects/);
});

test("an open run and its undo data stay whatever their age, until its process is dead", async () => {
  const jeeves = await oldAndNew(held("Never.").reply);
  const { child, done } = jeeves.start(["-p", "--resume", jeeves.old, "More"]);
  child.stdin.end();
  await eventually(() => expect(jeeves.server.requests).toHaveLength(5));
  jeeves.age(400);
  await jeeves.run(["storage", "--prune", "0"]);
  expect([jeeves.ids(), await jeeves.undoable()]).toEqual([[jeeves.old], ["Old", "Recent"]]);
  child.kill("SIGKILL");
  await done;
  await jeeves.run(["storage", "--prune", "1"]);
  expect([jeeves.ids(), await jeeves.undoable()]).toEqual([[], null]);
});

test("storage.keep_days is off by default, and prunes at the start, but not the run that is resumed", async () => {
  const jeeves = await oldAndNew("One.", "Two.");
  jeeves.age(400);
  await jeeves.run(["-p", "Hello"]);
  expect(jeeves.ids()).toHaveLength(3);
  jeeves.age(400);
  writeFileSync(jeeves.configPath, JSON.stringify({ ...jeeves.saved(), storage: { keep_days: 30 } }));
  expect((await jeeves.run(["-p", "--resume", jeeves.old, "Hello"])).stdout).toBe("Two.\n");
  expect(jeeves.ids()).toEqual([jeeves.old]);
});

test.each([["--prune", "-1"], ["--prune", ""], ["--prune", "2w"], ["--prune"], ["--dry-run"]])(
  "jeeves storage %s %s is refused",
  async (...args) => {
    expect((await (await served([])).run(["storage", ...args])).code).toBe(2);
  },
);
