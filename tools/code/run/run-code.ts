import { stripVTControlCharacters } from "node:util";
import * as z from "zod";
import { ToolError } from "../../../src/errors.js";
import type { Access } from "../../../src/permissions/gate.js";
import { fenced } from "../../../src/text/fence.js";
import { Tool, type ToolContext, type ToolResult } from "../../../src/toolkit/tool.js";
import { Capture } from "../../system/programs/capture.js";
import { say } from "../words.js";
import { runJava, runPython } from "./run-once.js";
import { ScriptHost } from "./script-host.js";

/** What a result needs besides the output. */
const FRAME = 400;

const parameters = z.object({
  language: z.enum(["javascript", "typescript", "python", "java"]),
  code: z.string().min(1),
  class_path: z.array(z.string()).default([]),
  timeout: z.number().positive().max(3600).default(60),
});
type Arguments = z.infer<typeof parameters>;

/** Runs a snippet in a child process, so that nothing it does can harm the agent. */
export class RunCodeTool extends Tool<Arguments> {
  readonly stopToken = "</run_code>";
  override readonly parameters = parameters;
  readonly #host = new ScriptHost();

  get systemDescription(): string {
    return say("run_code");
  }

  override access({ language, code, class_path }: Arguments): Access[] {
    const description = `run ${language} code${class_path.length > 0 ? ` with ${class_path.join(", ")}` : ""}`;
    return [{ kind: "action", description, detail: code, everyTime: true }];
  }

  async execute({ language, code, class_path, timeout }: Arguments, context: ToolContext): Promise<ToolResult> {
    if (class_path.length > 0 && language !== "java") throw new ToolError(say("class-path-unused"));
    const capture = new Capture(context.room - FRAME);
    const print = (chunk: string): void => {
      if (!capture.overflowed) context.progress(chunk);
      capture.add(chunk);
    };
    const run = { code, seconds: timeout, print, context };
    const { exitCode, note } = await (language === "python"
      ? runPython(run)
      : language === "java"
        ? runJava(run, class_path)
        : this.#host.run(run, language));
    const outcome =
      exitCode === undefined ? say("timed-out", { timeout }) : say(exitCode === 0 ? "ran" : "run-failed", { exitCode });
    const output = stripVTControlCharacters(capture.text);
    const text = `${[outcome, note].filter(Boolean).join(" ")}\n${output ? fenced(output) : say("no-output")}`;
    return { text, failed: exitCode !== 0, details: { exitCode } };
  }

  /** A process cannot be copied: a fork starts with an empty `state`. */
  override fork(): RunCodeTool {
    return new RunCodeTool({ dependencies: this.dependencies });
  }

  override close(): Promise<void> {
    return this.#host.close();
  }
}
