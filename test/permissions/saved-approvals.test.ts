import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Permissions } from "../../src/permissions/decisions/permissions.js";
import { SavedApprovals } from "../../src/permissions/saved-approvals.js";
import { Workspace } from "../../src/workspace/workspace.js";
import { cli } from "../support/cli.js";
import { scratch } from "../support/scratch.js";
import { answering, TERMINAL } from "./support.js";

const FOR_PROJECT = { answer: "always", scope: "project" };

/** One start of Jeeves in `root`. Without an `answer`, there is nobody to ask. */
function start(root, directory, answer?, options = {}) {
  const asked = [];
  const workspace = new Workspace(root);
  const store = new SavedApprovals(workspace, directory);
  const approve = answer && ((request) => asked.push(request) && answer);
  const permissions = new Permissions({ ...options, approve }, workspace, store);
  const runs = async (command) =>
    (await permissions.authorize(TERMINAL, [{ kind: "command", command, cwd: root }], new AbortController().signal))
      .allowed;
  return { asked, store, runs };
}

test("an approval for the project holds at the next start, in that project alone, and leaves it clean", async () => {
  const [root, other, directory] = [scratch(), scratch(), scratch()];
  const first = start(root, directory, FOR_PROJECT);
  await first.runs("npm test");
  expect(first.asked).toMatchObject([{ savable: true }]);
  expect(await start(root, directory).runs("npm test -- a")).toBe(true);
  expect(await start(root, directory).runs("npm publish")).toBe(false);
  expect(await start(other, directory).runs("npm test")).toBe(false);
  expect(readdirSync(root)).toEqual([]);
});

test("a plain always is not saved", async () => {
  const { runs, store } = start(scratch(), scratch(), { answer: "always" });
  await runs("npm test");
  expect(store.list()).toEqual([]);
});

test("a saved approval lifts neither list, and its removal reaches a running Jeeves", async () => {
  const [root, directory] = [scratch(), scratch()];
  const running = start(root, directory, FOR_PROJECT);
  await running.runs("npm test");
  for (const list of ["disallowed", "needsApproval"]) {
    expect(await start(root, directory, undefined, { [list]: ["terminal(npm *)"] }).runs("npm test")).toBe(false);
  }
  const { store } = start(root, directory);
  store.remove(store.list()[0]);
  await running.runs("npm test");
  expect(running.asked).toHaveLength(2);
});

test("with nowhere to save it, the answer lasts as always does", async () => {
  const { run, asked } = answering(FOR_PROJECT);
  expect([await run("npm test"), await run("npm test"), asked[0].savable]).toEqual(["allowed", "allowed", undefined]);
});

test.each([
  ["format 1", (text) => text, 1],
  ["a record cut short", (text) => text.slice(0, 40), 0],
  ["a later format", (text) => text.replace('"version": 1', '"version": 2'), 0],
  ["another folder's record", (text) => text.replace("shop", "other"), 0],
])("%s is read as it should be", (_, change, count) => {
  const text = change(readFileSync("test/fixtures/formats/approval-1.json", "utf8"));
  const directory = scratch({ "e90ec126c37f02cc005f0bb3c5b5689a/13e5b678a800aca8e46da7ca4ca3d449.json": text });
  expect(new SavedApprovals(new Workspace("/projects/shop"), directory).list()).toHaveLength(count);
});

test("jeeves permissions lists the rules and the saved approvals, and removes by number", async () => {
  const { run, cwd, home } = cli({ config: { permissions: { disallowed: ["read(.env)"] } } });
  const { runs, store } = start(cwd, join(home, ".local/state/jeevescli/approvals"), FOR_PROJECT);
  await runs("npm test");
  expect((await run(["permissions"])).stdout).toMatch(/disallowed +read\(.env\).*1 .*`npm test` commands/s);
  expect(await run(["permissions", "remove", "1", "7"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("7"),
  });
  expect(store.list()).toHaveLength(1);
  expect((await run(["permissions", "remove", "1"])).stdout).toContain("Removed: ");
  expect(store.list()).toEqual([]);
});
