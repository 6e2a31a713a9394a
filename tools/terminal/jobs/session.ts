import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { ToolError, UsageError } from "../../../src/errors.js";
import type { Sandbox } from "../../../src/permissions/sandbox/sandbox.js";
import { shellQuote } from "../../../src/permissions/shell-quote.js";
import type { AgentContext, ToolContext } from "../../../src/toolkit/tool.js";
import { findShell } from "../shell/find-shell.js";
import { type Carried, ScriptFiles } from "../shell/script-files.js";
import type { Shell } from "../shell/shell.js";
import { unattended } from "../shell/unattended.js";
import { say } from "../words.js";
import type { Job } from "./job.js";

/**
 * What makes separate commands feel like one shell. Each gets a new shell, which starts where the last one stopped,
 * so nothing that a command does to its shell or terminal can break the next, and nothing runs between them.
 */
export class Session {
  readonly root: string;
  carried: Carried;
  #shell: Shell | undefined;
  #sandbox: Sandbox | undefined;
  #latest: Job | undefined;

  constructor(root: string, carried: Carried = { cwd: root, variables: undefined }) {
    this.root = root;
    this.carried = carried;
  }

  shell(context: AgentContext): Shell {
    this.#shell ??= findShell(context.environment);
    return this.#shell;
  }

  /**
   * The next command's directory, which an earlier job can no longer change by ending during the approval. Throws
   * once if it has gone: a command meant for it could do harm anywhere else.
   */
  settleDirectory(): string {
    const { cwd } = this.carried;
    this.#latest = undefined;
    if (existsSync(cwd)) return cwd;
    this.carried = { ...this.carried, cwd: this.root };
    throw new ToolError(say("lost-directory", { directory: cwd }));
  }

  async start(job: Job, context: ToolContext): Promise<void> {
    const cwd = this.settleDirectory();
    const shell = this.shell(context);
    const sandbox = isSandboxed(context) ? await this.#openSandbox() : undefined;
    await sandbox?.refresh(context.agent.options.permissions);
    context.signal.throwIfAborted();
    const env = unattended(context.environment);
    const parts = { command: job.command, variables: this.carried.variables, inherited: Object.keys(env) };
    const files = new ScriptFiles(sandbox?.temp ?? tmpdir(), shell, parts);
    const plain = { program: shell.program, args: shell.args(files.script) };
    this.#latest = job;
    job.once("exit", (carried) => {
      if (carried && this.#latest === job) this.carried = { ...carried, cwd: carried.cwd || cwd };
    });
    await job.start({ ...(sandbox?.wrap(plain.program, plain.args) ?? plain), cwd, env }, files);
  }

  close(): void {
    this.#sandbox?.close();
    this.#sandbox = undefined;
  }

  async #openSandbox(): Promise<Sandbox> {
    if (this.#sandbox) return this.#sandbox;
    const { openSandbox } = await import("../../../src/permissions/sandbox/sandbox.js");
    this.#sandbox = await openSandbox(this.root);
    // Variables from before would bring back a TMPDIR that this sandbox cannot write to.
    const { variables } = this.carried;
    const temp = Buffer.from(`\nexport TMPDIR=${shellQuote(this.#sandbox.temp)}\n`);
    if (variables) this.carried = { ...this.carried, variables: Buffer.concat([variables, temp]) };
    return this.#sandbox;
  }
}

export function isSandboxed({ settings: { sandbox = false } }: AgentContext): boolean {
  if (typeof sandbox === "boolean") return sandbox;
  throw new UsageError(`The terminal's "sandbox" setting must be true or false, not ${JSON.stringify(sandbox)}.`);
}
