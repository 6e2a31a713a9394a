// What undo adds to a call on a large tree. Usage: npm run bench:undo -- [files]
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { Access, Effect } from "../../src/permissions/gate.js";
import { Undo } from "../../src/undo/undo.js";

const ROUNDS = 11;
const files = Number(process.argv[2] ?? 20_000);
if (!Number.isSafeInteger(files) || files < 1) throw new Error("Give the number of files as a whole number from 1.");

const folder = mkdtempSync(join(tmpdir(), "jeeves-bench-"));
const root = join(folder, "project");
const directory = join(folder, "undo");
const nameOf = (index: number): string => join(root, `p${index % 40}`, `m${index % 1000}`, `file${index}.ts`);

try {
  plantTree();
  await measure();
} finally {
  rmSync(folder, { recursive: true, force: true });
}

async function measure(): Promise<void> {
  let undo = open();
  const call = (effect: Effect, access: Access, work = (): void => appendFileSync(nameOf(0), "//\n")) =>
    undo.middleware({ tool: { name: "bench", effect }, accesses: [access], root }, async () => {
      work();
      return { text: "" };
    });
  const command = (text: string, work?: () => void) =>
    call("execute", { kind: "command", command: text, cwd: root }, work);
  const git = (...args: string[]): Buffer =>
    execFileSync("git", [`--git-dir=${folder}/git`, `--work-tree=${root}`, ...args]);

  const times = new Map<string, number>();
  times.set("first command in a project", await median(() => command("make"), 1));
  times.set("edit", await median(() => call("write", { kind: "write", path: nameOf(0) })));
  times.set("read-only command", await median(() => command("ls", () => {})));
  times.set("other command", await median(() => command("make")));
  times.set(
    "command, with a full scan",
    await median(() => {
      undo.beginRequest("next");
      return command("make");
    }),
  );
  times.set(
    "first command after a restart",
    await median(() => {
      undo.close();
      undo = open();
      return command("make");
    }),
  );
  times.set("undo", await median(() => undo.undo()));

  // The usual design: a second git repository, brought up to date before and after each command.
  const snapshot = (): Buffer[] => [git("add", "--all"), git("write-tree")];
  const around = (): Buffer[][] => [snapshot(), snapshot()];
  git("init", "--quiet");
  times.set("git snapshots, first command", await median(around, 1));
  times.set("git snapshots, other command", await median(around));

  console.log(`${files} files, ${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}`);
  for (const [name, time] of times) console.log(`${name.padEnd(32)}${time.toFixed(1).padStart(8)} ms`);
  console.log(`project ${megabytes(root)} MB, undo data ${megabytes(directory)} MB`);
}

function open(): Undo {
  const onWarning = (text: string): never => {
    throw new Error(text);
  };
  return new Undo({ root, directory, onWarning });
}

function plantTree(): void {
  for (let index = 0; index < files; index++) {
    mkdirSync(dirname(nameOf(index)), { recursive: true });
    writeFileSync(nameOf(index), `export const value${index} = ${index};\n`.repeat(130));
  }
}

async function median(work: () => unknown, rounds = ROUNDS): Promise<number> {
  const times: number[] = [];
  for (let round = 0; round < rounds; round++) {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  }
  return times.sort((one, other) => one - other)[rounds >> 1] ?? 0;
}

function megabytes(path: string): number {
  const stats = readdirSync(path, { recursive: true, encoding: "utf8" }).map((name) => statSync(join(path, name)));
  return Math.round(stats.reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0) / 1e6);
}
