import * as z from "zod";
import { NO_USAGE } from "../events/usage.js";
import { VERSION } from "./stored.js";

const count = z.number();

export const OUTCOME = z.object({
  version: z.literal(VERSION),
  status: z.enum(["answered", "limit", "stuck", "failed"]),
  answer: z.string(),
  /** Why the task stopped short. */
  reason: z.string().optional(),
  /** What the patch applies to. Absent if the task failed before its first step. */
  commit: z.string().optional(),
  steps: count,
  /** The calls that needed an approval, which a batch cannot get. */
  refused: count,
  usage: z.object({
    ...{ input: count, output: count, cacheRead: count, cacheWrite: count },
    cost: count.nullable(),
    estimated: z.boolean(),
  }),
  /** Base64: a patch need not be UTF-8. */
  patch: z.string(),
});

/** How a task ended. */
export type Outcome = z.output<typeof OUTCOME>;

/** Such a task keeps its progress, for another attempt or a higher limit. */
export function canGoOn({ status }: Outcome): boolean {
  return status === "failed" || status === "limit";
}

export function failure(reason: string): Outcome {
  return { version: VERSION, status: "failed", answer: "", reason, steps: 0, refused: 0, usage: NO_USAGE, patch: "" };
}
