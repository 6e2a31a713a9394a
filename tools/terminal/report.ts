import type { ToolResult } from "../../src/toolkit/tool.js";
import type { Job } from "./jobs/job.js";
import type { Jobs } from "./jobs/jobs.js";
import type { Pause } from "./jobs/watch.js";
import type { Reading } from "./output/output.js";
import { say } from "./words.js";

/** Room for the outcome, a gap and a hint. */
const FRAME = 450;
const MIN_ROOM = 200;
const MAX_ROOM = 100_000;

/** The outcome on one line, the output that the model has not seen, and what it can do next. */
export async function report(job: Job, pause: Pause | "killed", jobs: Jobs, room: number): Promise<ToolResult> {
  const { live, exitCode } = job;
  job.hasNews = false;
  job.exitReported = exitCode !== undefined;
  const output = quote(await job.output.unread(fit(room)), job, jobs);
  if (pause === "interrupt") return { text: lines(say(pause), output), failed: true };
  if (live) {
    const values = { id: jobs.idOf(job), code: exitCode ?? "" };
    const asks = pause === "input" || pause === "password";
    const outcome = say(asks || exitCode === undefined ? pause : "background", values);
    const text = lines(outcome, output, say(asks ? "input-hint" : "job-hint", values));
    return pause === "exit"
      ? { text, failed: exitCode !== 0, details: { exitCode, job: values.id } }
      : { text, waiting: !asks, details: { job: values.id } };
  }
  await jobs.retire(job);
  if (pause === "killed" || exitCode === undefined)
    return { text: lines(say("killed", { id: jobs.idOf(job) }), output) };
  return { text: lines(say("exit", { code: exitCode }), output), failed: exitCode !== 0, details: { exitCode } };
}

export async function reportPage(job: Job, offset: number, jobs: Jobs, room: number): Promise<ToolResult> {
  const page = await job.output.page(offset, fit(room));
  const outcome = say("page", { id: jobs.idOf(job), offset: page.from });
  return { text: lines(outcome, page.from > offset ? say("dropped", { offset }) : "", quote(page, job, jobs)) };
}

function quote({ head, gap, tail = "" }: Reading, job: Job, jobs: Jobs): string {
  return lines(job.redact(head), gap ? say("gap", { ...gap, id: jobs.idOf(job) }) : "", job.redact(tail));
}

function fit(room: number): number {
  return Math.floor(Math.min(Math.max(room - FRAME, MIN_ROOM), MAX_ROOM));
}

function lines(...parts: string[]): string {
  return parts
    .filter((part) => part !== "")
    .map((part) => part.replace(/\n$/, ""))
    .join("\n");
}
