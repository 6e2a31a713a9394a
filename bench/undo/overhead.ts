import { execFileSync } from "node:child_process";
import { appendFileSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { PermittedCall } from "../../src/calls/middleware.js";
import type { Access, Effect } from "../../src/permissions/gate.js";
import { Undo } from "../../src/undo/undo.js";
import { median, pathOf, plantTree } from "./tree.js";

const ROUNDS = 11;
const FILES = 20_000;

/** What undo adds to a call in a large project that is not a repository. */
export async function measureOverhead(folder: string): Promise<void> {
  const root = join(folder, "project");
  const directory = join(folder, "undo");
  const open = (): Undo => new Undo({ root, directory, onWarning: fail });
  plantTree(root, FILES);
  let undo = open();
  const call = (effect: Effect, access: Access, work = (): void => appendFileSync(pathOf(root, 0), "//\n")) =>
    undo.middleware(permitted({ tool: { name: "bench", effect }, accesses: [access], root }), async () => {
      work();
      return { text: "" };
    });
  const command = (text: string, work?: () => void) =>
    call("execute", { kind: "command", command: text, cwd: root }, work);
  const git = (...args: string[]): Buffer =>
    execFileSync("git", [`--git-dir=${folder}/git`, `--work-tree=${root}`, ...args]);

  const times = new Map<string, number>();
  times.set("first command in a project", await timed(() => command("make"), 1));
  times.set("edit", await timed(() => call("write", { kind: "write", path: pathOf(root, 0) })));
  times.set("read-only command", await timed(() => command("ls", () => {})));
  times.set("other command", await timed(() => command("make")));
  times.set(
    "command, with a full scan",
    await timed(() => {
      undo.beginRequest("next");
      return command("make");
    }),
  );
  times.set(
    "first command after a restart",
    await timed(() => {
      undo.close();
      undo = open();
      return command("make");
    }),
  );
  times.set("undo", await timed(() => undo.undo()));

  // The usual design: a second git repository, brought up to date before and after each command.
  const snapshot = (): Buffer[] => [git("add", "--all"), git("write-tree")];
  const around = (): Buffer[][] => [snapshot(), snapshot()];
  git("init", "--quiet");
  times.set("git snapshots, first command", await timed(around, 1));
  times.set("git snapshots, other command", await timed(around));

  for (const [name, time] of times) console.log(`${name.padEnd(32)}${time.toFixed(1).padStart(8)} ms`);
  console.log(`project ${megabytes(root)} MB, undo data ${megabytes(directory)} MB`);
}

/** Undo reads no more of a call than this. */
function permitted(call: Pick<PermittedCall, "tool" | "accesses" | "root">): PermittedCall {
  return call as PermittedCall;
}

function fail(text: string): never {
  throw new Error(text);
}

async function timed(work: () => unknown, rounds = ROUNDS): Promise<number> {
  const times: number[] = [];
  for (let round = 0; round < rounds; round++) {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  }
  return median(times);
}

function megabytes(path: string): number {
  const stats = readdirSync(path, { recursive: true, encoding: "utf8" }).map((name) => statSync(join(path, name)));
  return Math.round(stats.reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0) / 1e6);
}
