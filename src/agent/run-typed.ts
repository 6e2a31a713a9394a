import type { ZodType } from "zod";
import type { JsonSchema } from "../checks/output-schema.js";
import type { RunResult, RunStatus } from "../events/events.js";
import type { Cancellable, Jeeves } from "./jeeves.js";

/** `output` is there when the status is `answered`. */
export type TypedResult<Output> = RunResult &
  ({ status: "answered"; output: Output } | { status: Exclude<RunStatus, "answered">; output?: undefined });

/** As `agent.run()`, but the answer is JSON that fits the schema. The model is corrected a few times. */
export async function runTyped<Output = unknown>(
  agent: Jeeves,
  schema: ZodType<Output> | JsonSchema,
  options?: Cancellable,
): Promise<TypedResult<Output>> {
  const reviewer = await (await import("../checks/output-schema.js")).OutputSchema.of(schema);
  agent.configure({ reviewers: [reviewer, ...(agent.options.reviewers ?? [])] });
  try {
    const { status, ...result } = await agent.run(options);
    return status === "answered" ? { ...result, status, output: reviewer.output as Output } : { ...result, status };
  } finally {
    agent.configure({ reviewers: agent.options.reviewers?.filter((other) => other !== reviewer) });
  }
}
