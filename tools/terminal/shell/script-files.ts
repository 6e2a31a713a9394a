import { closeSync, openSync, readFileSync, unlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { messageOf, ToolError } from "../../../src/errors.js";
import { nodeCrypto } from "../../../src/workspace/crypto.js";
import { diskProblem } from "../../../src/workspace/disk-problem.js";
import { say } from "../words.js";
import type { ScriptParts, Shell } from "./shell.js";

/** What one command hands to the next. */
export interface Carried {
  cwd: string;
  variables: Buffer | undefined;
}

/** The two private files of one command: the script that runs it, and the one in which it saves its state. */
export class ScriptFiles {
  readonly script: string;
  readonly saved: string;
  /** Held open, so that a sandboxed command cannot have another file read in its place. */
  readonly #descriptor: number;

  constructor(folder: string, shell: Shell, parts: Omit<ScriptParts, "savePath">) {
    const stem = join(folder, `jeeves-${nodeCrypto().randomUUID()}`);
    this.script = `${stem}.${shell.name === "PowerShell" ? "ps1" : "sh"}`;
    this.saved = `${stem}.saved`;
    try {
      writeFileSync(this.script, shell.script({ ...parts, savePath: this.saved }), { flag: "wx", mode: 0o600 });
      this.#descriptor = openSync(this.saved, "wx+", 0o600);
    } catch (error) {
      remove(this.script);
      throw new ToolError(say("not-started", { reason: diskProblem(error, folder) ?? messageOf(error) }));
    }
  }

  /** Deletes the files. Gives nothing when the shell was killed or replaced before it could save. */
  collect(): Carried | undefined {
    const saved = readFileSync(this.#descriptor);
    closeSync(this.#descriptor);
    for (const path of [this.script, this.saved]) remove(path);
    const split = saved.indexOf(0);
    if (split < 0 || split === saved.length - 1 || saved.at(-1) !== 0) return undefined;
    return { cwd: saved.toString("utf8", 0, split).replace(/\n$/, ""), variables: saved.subarray(split + 1, -1) };
  }
}

function remove(path: string): void {
  try {
    unlinkSync(path);
  } catch {
    // The command, or the watchdog, got there first.
  }
}
