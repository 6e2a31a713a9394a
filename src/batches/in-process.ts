import { mapBounded } from "../async/map-bounded.js";
import { Fuse } from "./fuse.js";
import type { Batch, Host } from "./host.js";
import { runJob } from "./job.js";
import { localTurnstile } from "./pace.js";

/** Runs a batch's tasks here, and saves their progress beside the results. */
export async function runInProcess({ tasks, results, signal: stop, onResult }: Batch, host: Host): Promise<void> {
  const fuse = new Fuse();
  const turnstile = localTurnstile();
  await mapBounded(tasks, host.concurrency, async (task) => {
    const signal = AbortSignal.any([stop, fuse.signal]);
    signal.throwIfAborted();
    const outcome = await runJob({
      ...{ task, fuse, signal, checkouts: host.checkouts },
      store: results.progressOf(task),
      createAgent: (placement) => host.createAgent(placement, turnstile),
    });
    onResult(results.write(task, outcome));
  });
}
