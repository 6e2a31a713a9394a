import * as z from "zod";
import { withoutCopiedNumbers } from "../../../src/text/line-numbers.js";
import { fileName } from "../paths/target.js";
import { say } from "../words.js";
import { ChangeTool, type FileText } from "./change.js";
import type { Revision } from "./plan.js";

const parameters = z.object({ name: fileName, content: z.string() });

export type SetFileContentArguments = z.infer<typeof parameters>;

/** Creates a file, or replaces its text and keeps its encoding and line endings. */
export class SetFileContentTool extends ChangeTool<SetFileContentArguments> {
  readonly stopToken = "</set_file>";
  override readonly parameters = parameters;

  get systemDescription(): string {
    return say("set_file");
  }

  protected revise({ content }: SetFileContentArguments, file: FileText): Revision {
    return { text: withoutCopiedNumbers(content, file.text ?? ""), whole: true };
  }
}
