import { type Jeeves, STUCK } from "../agent/jeeves.js";
import type { JeevesOptions } from "../agent/options.js";
import { RunLimits } from "../agent/run-limits.js";
import type { Checkout } from "../checkouts/checkout.js";
import { checkOutRef } from "../checkouts/from-ref.js";
import { messageOf } from "../errors.js";
import { NO_USAGE, spentIn } from "../events/usage.js";
import { say } from "../flows/words.js";
import { ModelError } from "../models/model.js";
import type { Checkouts } from "./checkouts.js";
import type { Fuse } from "./fuse.js";
import type { Outcome } from "./outcome.js";
import { Progress, type ProgressStore } from "./progress.js";
import { VERSION } from "./stored.js";
import type { Task } from "./task.js";

export type Placement = Required<Pick<JeevesOptions, "cwd" | "journal" | "middleware">>;

export interface Job {
  task: Task;
  store: ProgressStore;
  checkouts: Checkouts;
  fuse: Fuse;
  signal: AbortSignal;
  createAgent(placement: Placement): Promise<Jeeves>;
}

type Ending = Pick<Outcome, "status" | "reason">;

/** Takes a task from its last saved step to its end. It throws only when the signal stops it, to be run again. */
export async function runJob(job: Job): Promise<Outcome> {
  const progress = new Progress(job.store);
  try {
    return outcomeOf(await job.checkouts.lend(job.signal, (checkout) => work(job, checkout, progress)), progress);
  } catch (error) {
    job.signal.throwIfAborted();
    if (error instanceof ModelError) job.fuse.strain(error);
    return outcomeOf({ status: "failed", reason: messageOf(error) }, progress);
  }
}

async function work(job: Job, checkout: Checkout, progress: Progress): Promise<Ending> {
  const { task } = job;
  const saved = await progress.load();
  if (saved && saved.snapshot.state.answer !== null) return { status: "answered" };
  const cwd = await checkOutRef(checkout, task.repo, saved?.commit ?? task.ref);
  const agent = await job.createAgent({ cwd, journal: progress, middleware: [checkout.middleware] });
  try {
    if (saved) {
      await checkout.apply(Buffer.from(saved.patch, "base64"));
      agent.restore(saved.snapshot);
      agent.tell(say("moved"));
    } else agent.primeDirective = task.task;
    return await stepToEnd(agent, job, checkout, progress);
  } finally {
    await agent.close();
  }
}

/** The limits cover the task's steps on every machine. No step starts until the one before it is safe. */
async function stepToEnd(
  agent: Jeeves,
  { signal, fuse }: Job,
  checkout: Checkout,
  progress: Progress,
): Promise<Ending> {
  const limits = agent.options;
  const allowance = new RunLimits(() => limits);
  allowance.steps = progress.latest?.snapshot.state.step ?? 0;
  allowance.usage = agent.usage;
  // Sub-agents take their limit from the agent's.
  const passOn = (): void => agent.configure({ maxCost: allowance.dollarsLeft });
  passOn();
  agent.on((event) => {
    allowance.count(event);
    if (spentIn(event)) passOn();
  });
  while (!allowance.exhausted) {
    const { answer, stuck, stopped } = await agent.respondOnce({ signal });
    fuse.relieve();
    const patch = (await checkout.patch()).toString("base64");
    await progress.save({ commit: checkout.base, snapshot: agent.snapshot({ records: false }), patch });
    if (answer !== undefined) return { status: "answered" };
    if (stopped !== undefined) return { status: "limit", reason: stopped };
    if (stuck) return { status: "stuck", reason: STUCK };
  }
  return { status: "limit", reason: allowance.exhausted };
}

function outcomeOf(ending: Ending, progress: Progress): Outcome {
  const { commit, patch = "", snapshot } = progress.latest ?? {};
  const { answer, step = 0, usage = NO_USAGE } = snapshot?.state ?? {};
  const calls = progress.records().flatMap((record) => (record.type === "step" ? record.whole.calls : []));
  const refused = calls.filter(({ status }) => status === "refused").length;
  return { version: VERSION, ...ending, answer: answer ?? "", commit, steps: step, refused, usage, patch };
}
