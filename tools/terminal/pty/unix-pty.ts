import { type ChildProcess, spawn } from "node:child_process";
import type { Socket } from "node:net";
import { constants } from "node:os";
import { hasCode } from "../../../src/errors.js";
import { nodeCrypto } from "../../../src/workspace/crypto.js";
import { SUPERVISOR } from "../shell/supervisor.js";
import type { Device } from "./device.js";
import { EndMarker } from "./end-marker.js";
import { isReading } from "./input-probe.js";
import { ProcessFamily } from "./process-family.js";
import type { InputProbe, Launch, Pty, PtyListener } from "./pty.js";

const LIFELINE = 3;
const WATCHDOG_PATIENCE_MS = 10_000;

/** A program under the supervisor, which reports its end and ends whatever it leaves behind. */
export class UnixPty implements Pty {
  readonly #device: Device;
  readonly #leader: ChildProcess;
  readonly #lifeline: Socket;
  readonly #family: ProcessFamily;
  readonly #gone: Promise<void>;
  #ended = false;
  #closing: Promise<void> | undefined;

  constructor(device: Device, launch: Launch, listener: PtyListener) {
    const { program, args, cwd, env, files } = launch;
    const { randomInt, randomUUID } = nodeCrypto();
    const tag = randomUUID();
    const nonce = `${randomInt(2 ** 47)}${randomInt(2 ** 47)}`;
    const marker = new EndMarker(nonce);
    const end = (code: number): void => {
      if (this.#ended) return;
      this.#ended = true;
      listener.exit(code);
    };
    this.#device = device;
    this.#family = new ProcessFamily(tag);
    // As an argument, the script would fill `ps` and match a command's `pgrep -f`.
    const words = ["-c", 'eval "$JEEVES_SUPERVISOR"', "sh", device.terminal, tag, ...files, program, ...args];
    this.#leader = spawn("/bin/sh", words, {
      cwd,
      env: { ...env, JEEVES_SUPERVISOR: SUPERVISOR },
      detached: true,
      stdio: [...device.stdio.slice(0, LIFELINE), "pipe", ...device.stdio.slice(LIFELINE + 1)],
    });
    this.#leader.unref();
    this.#lifeline = this.#leader.stdio[LIFELINE] as Socket;
    this.#lifeline.unref().resume();
    // An error on either stream means that the other side has gone, which the leader's exit reports.
    this.#lifeline.on("error", () => {}).write(`${nonce}\n`);
    this.#gone = new Promise((resolve) => this.#lifeline.once("close", () => resolve()));
    device.output.setEncoding("utf8").on("error", () => {});
    device.output.on("data", (chunk: string) => {
      const { text, exitCode } = marker.scan(chunk);
      listener.output(text);
      if (exitCode !== undefined) end(exitCode);
    });
    this.#leader.on("exit", (code, signal) => end(code ?? 128 + constants.signals[signal ?? "SIGKILL"]));
    this.#leader.on("error", (error) => {
      listener.output(`The shell could not start: ${error.message}`);
      end(127);
    });
  }

  write(text: string): void {
    if (!this.#closing) this.#device.write(text, (signal) => this.#signalGroup(signal));
  }

  pause(): void {
    this.#device.output.pause();
  }

  resume(): void {
    this.#device.output.resume();
  }

  occupied(): boolean {
    return this.#closing === undefined && this.#members().length > 0;
  }

  async probe(): Promise<InputProbe> {
    return { reading: isReading(this.#members(), this.#device.inputName), mode: await this.#device.mode() };
  }

  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  async #close(): Promise<void> {
    if (this.#ended && this.#members().length === 0) this.#signalGroup("SIGKILL");
    else this.#lifeline.end();
    const patience = setTimeout(() => this.#signalGroup("SIGKILL"), WATCHDOG_PATIENCE_MS);
    await this.#gone;
    clearTimeout(patience);
    this.#device.close();
  }

  #members(): number[] {
    return this.#leader.pid === undefined ? [] : this.#family.members(this.#leader.pid);
  }

  #signalGroup(signal: NodeJS.Signals): void {
    // Once the supervisor and its watchdog have both gone, their number may be another process's.
    if (this.#lifeline.destroyed) return;
    try {
      if (this.#leader.pid !== undefined) process.kill(-this.#leader.pid, signal);
    } catch (error) {
      if (!hasCode(error, "ESRCH", "EPERM")) throw error;
    }
  }
}
