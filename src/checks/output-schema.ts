import * as z from "zod";
import type { Reviewer } from "../calls/reviewer.js";
import { messageOf, UsageError } from "../errors.js";
import { fenced } from "../text/fence.js";
import { oneLine } from "../text/shorten.js";
import { say } from "./words.js";

const MAX_FAILURES = 4;
const MAX_PROBLEMS = 20;

export type JsonSchema = Record<string, unknown> | boolean;

/** A value's typed form, or what is wrong with it. */
export type Validation<Output> = { output: Output } | { problems: string[] };

/** Accepts only an answer that is JSON and fits a schema, and strips it of any fence or prose. */
export class OutputSchema<Output = unknown> implements Reviewer {
  readonly instructions: string;
  /** The value of the answer that was last accepted. */
  output: Output | undefined;

  static async of<Output>(schema: z.ZodType<Output> | JsonSchema): Promise<OutputSchema<Output>> {
    if (!isZod(schema)) {
      const validate = (await import("./json-schema.js")).validatorFor(schema);
      return new OutputSchema(schema, (value) => validate(value) as Validation<Output>);
    }
    return new OutputSchema<Output>(z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }), async (value) => {
      const parsed = await schema.safeParseAsync(value);
      if (parsed.success) return { output: parsed.data };
      return { problems: parsed.error.issues.map(({ path, message }) => `/${path.join("/")}: ${message}`) };
    });
  }

  private constructor(
    schema: JsonSchema,
    private readonly validate: (value: unknown) => Validation<Output> | Promise<Validation<Output>>,
  ) {
    this.instructions = say("schema", { schema: fenced(JSON.stringify(schema)) });
  }

  readonly review: Reviewer["review"] = async (answer, { agent, rejections }) => {
    const result = await this.read(answer);
    if ("json" in result) {
      this.output = result.output;
      return { answer: result.json };
    }
    const problems = result.problems.slice(0, MAX_PROBLEMS).map((problem) => oneLine(problem, 300));
    const summary = oneLine(problems.join("; "), 300);
    if (rejections + 1 >= MAX_FAILURES)
      agent.stop(`None of ${MAX_FAILURES} answers fitted the schema. The last: ${summary}`);
    else agent.emit({ type: "notice", level: "info", text: `The answer does not fit the schema: ${summary}` });
    return { feedback: say("misfit", { problems: problems.map((problem) => `- ${problem}`).join("\n") }) };
  };

  /** `json` is the model's own text, in which a long number keeps its digits. */
  async read(answer: string): Promise<{ json: string; output: Output } | { problems: string[] }> {
    const json = jsonIn(answer);
    let value: unknown;
    try {
      value = JSON.parse(json);
    } catch (error) {
      return { problems: [say("not-json", { problem: messageOf(error) })] };
    }
    const result = await this.validate(value);
    return "output" in result ? { json, ...result } : result;
  }
}

function isZod<Output>(schema: z.ZodType<Output> | JsonSchema): schema is z.ZodType<Output> {
  if (typeof schema !== "object" || schema === null || !("safeParseAsync" in schema)) return false;
  if ("_zod" in schema) return true;
  throw new UsageError("The output schema must be a zod 4 schema or a JSON Schema.");
}

/** Models like to fence their JSON. With several fences it is not clear which is meant, so the model is asked. */
function jsonIn(answer: string): string {
  const fences = [...answer.matchAll(/^[ \t]*```\w*[ \t]*\r?\n(.*?)\r?\n[ \t]*```[ \t]*\r?$/gms)];
  return ((fences.length === 1 ? fences[0]?.[1] : undefined) ?? answer).trim();
}
