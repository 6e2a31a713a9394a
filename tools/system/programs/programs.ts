import { delimiter, isAbsolute } from "node:path";
import { ToolError } from "../../../src/errors.js";
import { openSandbox, type Sandbox } from "../../../src/permissions/sandbox/sandbox.js";
import { Child, type Launch } from "../../../src/processes/child.js";
import { oneLine } from "../../../src/text/shorten.js";
import type { AgentContext, ToolContext } from "../../../src/toolkit/tool.js";
import { isSandboxed } from "../../terminal/jobs/session.js";
import { say } from "../words.js";
import { Capture } from "./capture.js";
import { findProgram, systemFolders } from "./search-path.js";

const QUERY_SECONDS = 30;
const MAX_OUTPUT = 4_000_000;

/** A program and its arguments. No shell reads them. */
export type Command = readonly [program: string, ...args: string[]];

export interface Answer {
  output: string;
  errors: string;
  exitCode: number;
}

/** Starts programs with the agent's variables, and in its sandbox if it has one. */
export class Programs {
  #sandbox: Promise<Sandbox> | undefined;

  constructor(private readonly context: ToolContext) {}

  /** For the length of one call. */
  static async during<Result>(context: ToolContext, use: (programs: Programs) => Promise<Result>): Promise<Result> {
    const programs = new Programs(context);
    try {
      return await use(programs);
    } finally {
      await programs.close();
    }
  }

  /** The system's own program of this name. */
  find(name: string): string | undefined {
    return findProgram(name, systemFolders(this.context));
  }

  async start([name, ...args]: Command, options: Partial<Launch> = {}): Promise<Child> {
    const { workspace, environment } = this.context;
    const program = isAbsolute(name) ? name : this.find(name);
    if (!program) throw new ToolError(say("no-program", { program: name }));
    if (isConfined(this.context)) this.#sandbox ??= openSandbox(workspace.root, this.context.agent.options.permissions);
    const command = (await this.#sandbox)?.wrap(program, args) ?? { program, args };
    return new Child({ cwd: workspace.root, ...options, ...command, env: { ...environment, ...options.env } });
  }

  /** Runs a quick program of the system's to its end, untranslated so that its output can be read. */
  async ask(command: Command, variables: Record<string, string> = {}): Promise<Answer> {
    const PATH = systemFolders(this.context).join(delimiter);
    const child = await this.start(command, { env: { PATH, LC_ALL: "C.UTF-8", LANGUAGE: "", ...variables } });
    const [output, errors] = [new Capture(MAX_OUTPUT), new Capture(2000)];
    child.process.stdin?.end();
    child.process.stdout?.on("data", (chunk: string) => output.add(chunk));
    child.process.stderr?.on("data", (chunk: string) => errors.add(chunk));
    const exitCode = await within(QUERY_SECONDS, this.context.signal, child.ended).finally(() => child.stop());
    if (exitCode === undefined) throw new ToolError(say("no-answer", { program: command[0], seconds: QUERY_SECONDS }));
    return { output: output.text, errors: errors.text, exitCode };
  }

  /** As `ask`, for a program that must succeed. */
  async read(command: Command): Promise<string> {
    const { output, errors, exitCode } = await this.ask(command);
    if (exitCode === 0) return output;
    const reason = oneLine(errors.trim() || output, 400);
    throw new ToolError(say("program-failed", { program: command[0], exitCode, reason }));
  }

  async close(): Promise<void> {
    (await this.#sandbox?.catch(() => undefined))?.close();
  }
}

/** `--sandbox` is the terminal's setting, and holds for every tool that starts a program. */
export function isConfined(context: AgentContext): boolean {
  return isSandboxed({ ...context, settings: context.agent.options.toolSettings?.terminal ?? {} });
}

/** Resolves to undefined when time runs out, and rejects on an interrupt. The work itself goes on. */
export function within<Result>(
  seconds: number,
  signal: AbortSignal,
  work: Promise<Result>,
): Promise<Result | undefined> {
  let forget = (): void => {};
  return new Promise<Result | undefined>((resolve, reject) => {
    const interrupt = (): void => reject(signal.reason);
    const timer = setTimeout(() => resolve(undefined), seconds * 1000);
    forget = () => {
      clearTimeout(timer);
      signal.removeEventListener("abort", interrupt);
    };
    signal.addEventListener("abort", interrupt);
    if (signal.aborted) interrupt();
    work.then(resolve, reject);
  }).finally(() => forget());
}
