import * as z from "zod";
import { VERSION } from "../stored.js";
import { TASK } from "../task.js";
import { TERMS } from "../terms.js";

/** What is put on the queue. A job's return value is an `Outcome`. */
export const JOB_DATA = z.object({ version: z.literal(VERSION), task: TASK, terms: TERMS });

export type JobData = z.output<typeof JOB_DATA>;

/** How long Redis keeps a result that no batch has collected, and the progress of a job that nobody works on. */
export const KEEP_SECONDS = 7 * 24 * 3600;
