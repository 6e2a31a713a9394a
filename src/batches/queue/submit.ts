import { setTimeout as sleep } from "node:timers/promises";
import type { Job, Queue } from "bullmq";
import { mapBounded } from "../../async/map-bounded.js";
import { messageOf } from "../../errors.js";
import type { Batch } from "../host.js";
import { canGoOn, failure, OUTCOME, type Outcome } from "../outcome.js";
import { checkStored, VERSION } from "../stored.js";
import { fingerprintOf, type Task } from "../task.js";
import type { Terms } from "../terms.js";
import type { Connection } from "./connection.js";
import { type JobData, KEEP_SECONDS } from "./job-data.js";

const COMMANDS_AT_ONCE = 100;
const IDLE_MS = 50;
/** Between looks at every job. A long batch is looked at less often, so that the load on Redis stays the same. */
const SWEEP = { leastMs: 2000, msPerJob: 5 };

/**
 * Puts a batch's tasks on the queue and collects their results. A job's id follows from the batch and the task, so
 * submitting it again, after a restart here or a loss of data there, never makes a second.
 */
export async function runOnQueue(connection: Connection, batch: Batch, terms: Terms): Promise<void> {
  const { bullmq, redis, name, options, key } = connection;
  const pending = jobsOf(batch);
  const queue = openQueue(connection);
  const announced = new Set<string>();
  const announce = ({ jobId }: { jobId: string }): void => void announced.add(jobId);
  const events = new bullmq.QueueEvents(name, options).on("error", () => {});
  events.on("completed", announce).on("failed", announce);

  const attend = async (jobId: string, task: Task): Promise<void> => {
    const job = await queue.getJob(jobId);
    if (!job) await submit(queue, jobId, task, terms);
    if (!job?.finishedOn) return;
    const outcome = outcomeOf(job);
    batch.onResult(batch.results.write(task, outcome));
    pending.delete(jobId);
    await queue.remove(jobId);
    if (!canGoOn(outcome)) await redis.del(key("progress", jobId));
  };

  try {
    for (let nextSweep = 0; pending.size > 0; await sleep(IDLE_MS, undefined, { signal: batch.signal })) {
      // Events make results prompt, and sweeps make them certain.
      const sweeping = performance.now() >= nextSweep;
      const due = [...(sweeping ? pending.keys() : announced)].filter((jobId) => pending.has(jobId));
      announced.clear();
      await mapBounded(due, COMMANDS_AT_ONCE, (jobId) => attend(jobId, pending.get(jobId) as Task));
      if (sweeping) nextSweep = performance.now() + Math.max(SWEEP.leastMs, pending.size * SWEEP.msPerJob);
    }
  } finally {
    await Promise.all([events.close(), queue.close()]);
  }
}

/** Takes a batch's waiting jobs off the queue, and counts them. Those at work or ended are left to be collected. */
export async function withdraw(connection: Connection, batch: Batch): Promise<number> {
  const queue = openQueue(connection);
  const removed = await mapBounded([...jobsOf(batch).keys()], COMMANDS_AT_ONCE, async (jobId) =>
    (await queue.getJobState(jobId)) === "waiting" ? queue.remove(jobId) : 0,
  ).finally(() => queue.close());
  return removed.filter(Boolean).length;
}

/** Some hosted servers do not list their clients, and then nothing is known. */
export async function isUnserved(connection: Connection): Promise<boolean> {
  const queue = openQueue(connection);
  const count = await queue.getWorkersCount().catch(() => undefined);
  await queue.close();
  return count === 0;
}

function jobsOf({ tasks, results: { id } }: Batch): Map<string, Task> {
  return new Map(tasks.map((task) => [`${id}-${fingerprintOf(task)}`, task]));
}

function openQueue({ bullmq, name, options }: Connection): Queue {
  return new bullmq.Queue(name, options).on("error", () => {});
}

function submit(queue: Queue, jobId: string, { id, task, repo, ref }: Task, terms: Terms): Promise<Job> {
  const data: JobData = { version: VERSION, task: { id, task, repo, ref }, terms };
  const keep = { age: KEEP_SECONDS };
  return queue.add("task", data, { jobId, removeOnComplete: keep, removeOnFail: keep });
}

function outcomeOf({ returnvalue, failedReason }: Job): Outcome {
  try {
    return returnvalue ? checkStored(OUTCOME, returnvalue, "The worker's result") : failure(failedReason);
  } catch (error) {
    return failure(messageOf(error));
  }
}
