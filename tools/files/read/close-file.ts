import * as z from "zod";
import { Tool, type ToolContext } from "../../../src/toolkit/tool.js";
import { OpenFiles } from "../open/open-files.js";
import { fileName, targetOf } from "../paths/target.js";
import { say } from "../words.js";

const parameters = z.object({ name: z.array(fileName).min(1) });

export type CloseFileArguments = z.infer<typeof parameters>;

/** Takes files out of the prompt. A file that is not open is no failure: a fold may just have closed it. */
export class CloseFileTool extends Tool<CloseFileArguments> {
  readonly stopToken = "</close_file>";
  override readonly parameters = parameters;
  override effect = "none" as const;
  override stopping = false;

  get systemDescription(): string {
    return say("close_file");
  }

  execute({ name: names }: CloseFileArguments, context: ToolContext): string {
    const files = new OpenFiles(context);
    return names
      .map((name) => targetOf(name, context.workspace))
      .map((target) => say(files.close(target) ? "closed" : "not-open", { name: target.name }))
      .join(" ");
  }
}
