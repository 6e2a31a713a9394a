import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import type { Hit } from "./repository.js";

export interface PeerJob {
  /** pysublime writes its index into this folder. */
  folder: string;
  queries: string[];
  /** A file to change, for timing the rebuild. */
  edit?: string;
}

export interface PeerRun {
  /** Seconds from the start of the process to its first results. */
  cold: number;
  results: Hit[][];
  rebuild?: number;
  /** Processor seconds for each, which other work on the machine hardly changes. */
  coldCpu?: number;
  rebuildCpu?: number;
}

/** A timed run is `offline`, so that it does not wait for the hub to confirm the cached model. */
export async function runPysublime(python: string, job: PeerJob, offline = true): Promise<PeerRun> {
  const start = performance.now();
  // On a busy machine, threads that spin while they wait double PyTorch's processor time.
  const env = { ...process.env, OMP_WAIT_POLICY: "PASSIVE", ...(offline && { HF_HUB_OFFLINE: "1" }) };
  const child = spawn(python, ["bench/search/run_pysublime.py"], { env });
  const ended = Promise.all([once(child, "close"), text(child.stderr)]);
  child.stdin.end(JSON.stringify(job));
  const run: PeerRun = { cold: 0, results: [] };
  for await (const line of createInterface(child.stdout)) {
    run.cold ||= (performance.now() - start) / 1000;
    Object.assign(run, JSON.parse(line));
  }
  const [[code], complaint] = await ended;
  if (code !== 0) throw new Error(`pysublime failed. Is it installed for ${python}?\n${complaint}`);
  return run;
}
