// How often recorded read-only commands need approval, and how the time to judge a command grows with its length.
// The commands are judged, never run.
// Usage: npm run bench:permissions -- RUNS.jsonl.gz [--list]
import { execFileSync } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { type PermissionOptions, Permissions } from "../../src/permissions/decisions/permissions.js";
import { oneLine } from "../../src/text/shorten.js";
import { Workspace } from "../../src/workspace/workspace.js";
import { readRuns } from "../cost/recorded.js";
import { onlyReads } from "./label.js";

const TERMINAL = { name: "terminal", effect: "execute", group: "terminal" } as const;
/** Where the recorded commands had their project. */
const RECORDED_ROOT = "/testbed";
const KILOBYTES = [35, 140, 560];
const SHAPES: Record<string, (length: number) => string> = {
  "sed, many steps": (length) => `sed '${fill("s/old/new/;", length)}' a.txt`,
  "sed, ending in a write": (length) => `sed '${fill("s/old/new/;", length)}w out' a.txt`,
  "sed -i, two long -e": (length) => `sed -i ${`-e '${fill("s/old/new/;", length / 2)}' `.repeat(2)} a.txt`,
  "sed -i, one text": (length) => `sed -i 's/a/${fill("some\\/text ", length)}/' a.txt`,
  "sed -i, many -e": (length) => `sed -i ${fill("-e s/old#/new/ ", length)} a.txt`,
  "many arguments": (length) => `tool ${fill("src/a#.ts ", length)}`,
  "many commands": (length) => `${fill("cat a#.txt; ", length)}`,
  "a here-document": (length) => `python3 <<'END'\n${fill("print('src/a#.ts')\n", length)}END`,
};

const path = process.argv.slice(2).find((word) => !word.startsWith("--"));
const root = realpathSync(mkdtempSync(join(tmpdir(), "jeeves-bench-")));
try {
  execFileSync("git", ["init", "--quiet", root]);
  console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}\n`);
  if (path) await countQuestions(path);
  else console.log("Give the path of recorded runs to count needless questions.\n");
  await timeShapes();
} finally {
  rmSync(root, { recursive: true, force: true });
}

async function countQuestions(path: string): Promise<void> {
  const commands = readRuns(path).flatMap((steps) => steps.flatMap(({ command }) => command || []));
  const [asked, letThrough]: [string[], string[]] = [[], []];
  for (const command of commands) {
    const refusal = await judge(command.replaceAll(RECORDED_ROOT, root));
    if (onlyReads(command) && refusal) asked.push(`${oneLine(command, 200)}\n    ${oneLine(refusal, 140)}`);
    if (!onlyReads(command) && !refusal) letThrough.push(oneLine(command, 200));
  }
  const reading = commands.filter(onlyReads).length;
  console.log(
    `Read-only commands that ask: ${asked.length} of ${reading} (${((100 * asked.length) / reading).toFixed(2)}%)`,
  );
  console.log(`Other commands that run unasked: ${letThrough.length} of ${commands.length - reading}\n`);
  if (process.argv.includes("--list")) console.log(`${asked.join("\n")}\n`);
  for (const command of letThrough) console.log(`Ran unasked: ${command}`);
  if (letThrough.length > 0 || asked.length >= reading / 100) process.exitCode = 1;
}

async function timeShapes(): Promise<void> {
  const bans = { disallowed: ["read(.env)", "write(*.lock)", "terminal(git push *)"] };
  console.log(`Least milliseconds to judge ${KILOBYTES.join(", ")} KB under three bans; growth is 1 if linear`);
  for (const [name, shape] of Object.entries(SHAPES)) {
    const times: number[] = [];
    for (const size of KILOBYTES) times.push(await leastTime(() => judge(shape(size * 1000), bans)));
    const perKilobyte = times.map((time, index) => time / (KILOBYTES[index] ?? 1));
    const growth = (perKilobyte.at(-1) ?? 0) / (perKilobyte[0] ?? 1);
    console.log(
      `${name.padEnd(24)}${times.map((time) => time.toFixed(1).padStart(9)).join("")}   ${growth.toFixed(1)}`,
    );
  }
}

/** The refusal, if there is one. */
async function judge(command: string, options: PermissionOptions = {}): Promise<string | undefined> {
  const gate = new Permissions(options, new Workspace(root));
  const verdict = await gate.authorize(
    TERMINAL,
    [{ kind: "command", command, cwd: root }],
    new AbortController().signal,
  );
  return verdict.allowed ? undefined : verdict.reason;
}

async function leastTime(work: () => Promise<unknown>): Promise<number> {
  let least = Number.POSITIVE_INFINITY;
  for (let round = 0; round < 3; round++) {
    const start = performance.now();
    await work();
    least = Math.min(least, performance.now() - start);
  }
  return least;
}

/** Each `#` becomes another number, so that no answer can be reused. */
function fill(piece: string, length: number): string {
  const count = Math.ceil(length / piece.replace("#", "00000").length);
  return Array.from({ length: count }, (_, index) => piece.replace("#", String(index).padStart(5, "0"))).join("");
}
