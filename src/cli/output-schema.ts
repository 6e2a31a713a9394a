import { OutputSchema } from "../checks/output-schema.js";
import { say } from "../checks/words.js";
import { messageOf, UsageError } from "../errors.js";
import { readText } from "../workspace/text-file.js";
import { harmlessJson } from "./display/harmless.js";

/** What `--output-schema` adds to a headless run. */
export interface TypedOutput {
  reviewer: OutputSchema;
  /** The request that gets a finished run's answer into the schema's form, if it is not. */
  restate(answer: string | undefined): Promise<string>;
  /** The same JSON, safe to show. */
  printable(json: string): string;
}

export async function readOutputSchema(path: string): Promise<TypedOutput> {
  try {
    const reviewer = await OutputSchema.of(JSON.parse(readText(path)));
    return {
      reviewer,
      async restate(answer) {
        const read = answer === undefined ? undefined : await reviewer.read(answer);
        return !read || ("json" in read && read.json === answer) ? "" : say("restate");
      },
      printable: (json) =>
        json.replaceAll("\r", "").replace(/"[^"\\]*(?:\\.[^"\\]*)*"/g, (text) => harmlessJson(JSON.parse(text))),
    };
  } catch (error) {
    throw new UsageError(
      `--output-schema ${path}: ${error instanceof SyntaxError ? "That is not JSON: " : ""}${messageOf(error)}`,
    );
  }
}
