import { execFile, spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { BUGGY, FIX, served, shell } from "../cli/support.js";
import { JEEVES } from "../support/cli.js";
import { scratch } from "../support/scratch.js";

const KILL_AT_RENAME = `
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
const { renameSync } = fs;
fs.renameSync = (from, to) => (to.endsWith("sum.js") ? process.kill(process.pid, "SIGKILL") : renameSync(from, to));
syncBuiltinESMExports();`;

test("what a kill in the middle of a write leaves is gone after the next start", async () => {
  const temp = scratch();
  const hook = pathToFileURL(join(scratch({ "kill.mjs": KILL_AT_RENAME }), "kill.mjs"));
  const jeeves = await served([FIX], { files: BUGGY, env: { TMPDIR: temp, NODE_OPTIONS: `--import=${hook}` } });
  await jeeves.run(["--mode", "yolo", "-p", "fix"]);
  expect(readdirSync(jeeves.cwd).length).toBeGreaterThan(1);
  await jeeves.run(["--version"]);
  expect([readdirSync(jeeves.cwd), readdirSync(temp), jeeves.file("sum.js")]).toEqual([
    ["sum.js"],
    [],
    BUGGY["sum.js"],
  ]);
});

const canMount = spawnSync("unshare", ["-rm", "mount", "-t", "tmpfs", "none", "/mnt"]).status === 0;

test.skipIf(!canMount).each([
  [
    "a full temporary folder",
    'mount -t tmpfs -o size=4k none "$TMPDIR"; head -c 4096 /dev/zero >"$TMPDIR/a"',
    /temporary folder \S+ is full.*TMPDIR/,
  ],
  [
    "a read-only home",
    'mount --bind "$HOME" "$HOME"; mount -o remount,bind,ro "$HOME"',
    /could not be saved: The folder \S+ is read-only/,
  ],
])("%s is named, and edits are still made", async (_, prepare, message) => {
  const { cwd, env, file } = await served([FIX + shell("true"), "Done."], {
    files: BUGGY,
    env: { TMPDIR: scratch() },
  });
  const words = [
    "-rm",
    "sh",
    "-c",
    `${prepare}; exec "$@" </dev/null`,
    "sh",
    process.execPath,
    JEEVES,
    "--mode",
    "yolo",
    "-p",
    "fix",
  ];
  const { stderr } = await promisify(execFile)("unshare", words, { cwd, env });
  expect(stderr).toMatch(message);
  expect(file("sum.js")).toContain("a + b");
});
