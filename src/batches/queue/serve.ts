import { once } from "node:events";
import type { Job } from "bullmq";
import { Fuse } from "../fuse.js";
import type { Host } from "../host.js";
import { runJob } from "../job.js";
import type { Outcome } from "../outcome.js";
import { checkStored } from "../stored.js";
import type { Task } from "../task.js";
import type { Connection } from "./connection.js";
import { JOB_DATA } from "./job-data.js";
import { sharedProgress, sharedTurnstile } from "./shared-state.js";

/** A job that has outlived this many workers is taken to be what kills them. */
const MOST_TAKEOVERS = 10;

export interface Service {
  host: Host;
  /** How long a worker may be silent before its jobs go to others. */
  leaseMs: number;
  signal: AbortSignal;
  onJob(task: Task, news: "started" | "handed back" | "lost" | Outcome): void;
  onError(error: Error): void;
}

/** Works on the queue's jobs until the signal stops it, and then hands back those that are unfinished. */
export async function serve(connection: Connection, service: Service): Promise<void> {
  const { bullmq, redis, name, options } = connection;
  const { host, leaseMs, onJob } = service;
  const fuse = new Fuse();
  const stopping = AbortSignal.any([service.signal, fuse.signal]);
  const turnstile = sharedTurnstile(connection);
  const leases = new Map<AbortController, string>();

  const take = async (job: Job, token = ""): Promise<Outcome> => {
    const { task, terms } = checkStored(JOB_DATA, job.data, "The job");
    const jobId = job.id ?? "";
    const lease = new AbortController();
    const renew = async (): Promise<boolean> => (await job.extendLock(token, leaseMs)) === 1;
    leases.set(lease, jobId);
    onJob(task, "started");
    try {
      const outcome = await runJob({
        ...{ task, fuse, checkouts: host.checkouts },
        signal: AbortSignal.any([stopping, lease.signal]),
        store: sharedProgress(connection, { jobId, token, renew, lose: () => lease.abort() }),
        createAgent: (placement) => host.createAgent(placement, turnstile, terms),
      });
      onJob(task, outcome);
      return outcome;
    } catch {
      if (!lease.signal.aborted) await job.moveToWait(token);
      onJob(task, lease.signal.aborted ? "lost" : "handed back");
      // This tells BullMQ to leave the job as it is. One whose lock has lapsed is put back by the check for stalls.
      throw new bullmq.WaitingError();
    } finally {
      leases.delete(lease);
    }
  };

  const worker = new bullmq.Worker(name, take, {
    ...options,
    concurrency: host.concurrency,
    lockDuration: leaseMs,
    stalledInterval: Math.ceil(leaseMs / 4),
    maxStalledCount: MOST_TAKEOVERS,
  });
  // An outage is reported once, by the connection.
  worker.on("error", (error) => redis.status === "ready" && service.onError(error));
  worker.on("lockRenewalFailed", (jobIds) => {
    for (const [lease, jobId] of leases) if (jobIds.includes(jobId)) lease.abort();
  });
  if (!stopping.aborted) await once(stopping, "abort");
  await worker.close();
  fuse.signal.throwIfAborted();
}
