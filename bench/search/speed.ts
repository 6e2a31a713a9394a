import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { directories } from "../../src/settings/directories.js";
import { CodeSearch } from "../../tools/search/code-search.js";
import { median } from "./figures.js";
import { sourcesIn } from "./repository.js";

const TRIALS = 5;
/** A file is read again at every search for two seconds after it changed, and these files were just copied. */
const SETTLE_MS = 2100;

/** Makes each Node process note its peak memory as it ends, after its own exit handlers. Linux only. */
const NOTE_PEAK = `
  import fs from "node:fs";
  const peak = () => /VmHWM:\\s*(\\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"))[1];
  const note = () => fs.appendFileSync(process.env.PEAKS, JSON.stringify([process.pid, peak() / 1024]) + "\\n");
  process.on("exit", note).once("beforeExit", () => process.on("exit", note));`;

export interface Timings {
  /** Seconds from starting `jeeves search`, with no index and no vectors, to its results. */
  cold: number;
  /** The peaks of its two processes, added up. */
  megabytes: number;
  /** Seconds for a query never asked before, just after the largest file changed. */
  afterEdit: number;
  /** Seconds for that query again, after another change. This is what an open result costs a step. */
  refresh: number;
}

/** Medians, each trial with another of `queries`. It edits `folder`. */
export async function timeSearch(folder: string, queries: readonly string[], env: NodeJS.ProcessEnv): Promise<Timings> {
  await setTimeout(SETTLE_MS);
  const starts = [];
  for (const query of queries.slice(0, TRIALS)) starts.push(await coldStart(folder, query, env));

  const edited = await largestFile(folder);
  const search = new CodeSearch({ cwd: folder, environment: env });
  const timeAfterEdit = async (query: string): Promise<number> => {
    appendFileSync(join(folder, edited), "\nfunction zebraCrossing() {\n}\n");
    const start = performance.now();
    await search.search(query);
    return (performance.now() - start) / 1000;
  };
  await search.search("warm up");
  const [first, again] = [[], []] as [number[], number[]];
  for (const query of queries.slice(TRIALS, 2 * TRIALS)) {
    first.push(await timeAfterEdit(query));
    again.push(await timeAfterEdit(query));
  }
  const { segments } = await search.search("zebraCrossing");
  await search.close();
  if (segments[0]?.path !== edited) throw new Error(`The edit of ${edited} was not found.`);
  return {
    cold: median(starts.map(({ seconds }) => seconds)),
    megabytes: Math.max(...starts.map(({ megabytes }) => megabytes)),
    afterEdit: median(first),
    refresh: median(again),
  };
}

export async function largestFile(folder: string): Promise<string> {
  const sources = [...(await sourcesIn(folder))];
  return sources.sort(([, a], [, b]) => b.length - a.length)[0]?.[0] ?? "";
}

async function coldStart(
  cwd: string,
  query: string,
  base: NodeJS.ProcessEnv,
): Promise<{ seconds: number; megabytes: number }> {
  const { cache } = directories(base);
  const peaks = join(cache, "peaks");
  for (const path of [join(cache, "search"), peaks]) rmSync(path, { recursive: true, force: true });
  const env = { ...base, PEAKS: peaks, NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(NOTE_PEAK)}` };
  const start = performance.now();
  const child = spawn(process.execPath, [resolve("dist/jeeves.js"), "search", "--json", query], { cwd, env });
  const answered = once(child.stdout, "data").then(() => performance.now());
  const [[code], notices] = await Promise.all([once(child, "close"), text(child.stderr)]);
  if (code !== 0 || notices) throw new Error(`jeeves search did not use the model: ${notices}`);
  const notes = readFileSync(peaks, "utf8").trim().split("\n");
  const byProcess = new Map<number, number>(notes.map((line) => JSON.parse(line)));
  return { seconds: ((await answered) - start) / 1000, megabytes: [...byProcess.values()].reduce((a, b) => a + b) };
}
