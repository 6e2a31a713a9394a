import { execFileSync } from "node:child_process";
import { lstatSync, mkdirSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { onTestFinished } from "vitest";
import { Undo } from "../../src/undo/undo.js";
import { scratch } from "../support/scratch.js";

/** A project with an `Undo`, and calls that go through its middleware as the agent's would. */
export function project(files = {}, { root = scratch(files), directory = scratch(), ...runs } = {}) {
  const warnings = [];
  const undo = new Undo({ root, directory, ...runs, onWarning: (text) => warnings.push(text) });
  onTestFinished(() => undo.close());
  const call = (effect, accesses, work) =>
    undo.middleware({ tool: { name: "tool", effect }, accesses, root }, async () => ({ text: `${await work()}` }));
  const byHand = (command) => execFileSync("sh", ["-c", command], { cwd: root, encoding: "utf8" });
  return {
    root,
    directory,
    undo,
    warnings,
    call,
    byHand,
    run: (command) => call("execute", [{ kind: "command", command, cwd: root }], () => byHand(command)),
    write(name, content) {
      const path = resolve(root, name);
      return call("write", [{ kind: "write", path }], () => {
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, content);
      });
    },
    read: (name) => readFileSync(resolve(root, name), "utf8"),
    /** The same project as another process would see it. */
    reopen: () => project({}, { root, directory }),
  };
}

/** Everything under a folder: kinds, modes, targets and bytes. */
export function picture(folder) {
  return Object.fromEntries(
    readdirSync(folder).map((name) => {
      const path = join(folder, name);
      const stats = lstatSync(path);
      if (stats.isSymbolicLink()) return [name, `-> ${readlinkSync(path)}`];
      return [name, stats.isDirectory() ? picture(path) : `${stats.mode.toString(8)} ${readFileSync(path, "latin1")}`];
    }),
  );
}
