import { type ChildProcess, type StdioOptions, spawn } from "node:child_process";
import { closeSync, openSync, writeSync } from "node:fs";
import type { Socket } from "node:net";
import { constants } from "node:os";
import { ReadStream } from "node:tty";
import { hasCode } from "../../../src/errors.js";
import { nodeCrypto } from "../../../src/workspace/crypto.js";
import { SUPERVISOR } from "../shell/supervisor.js";
import { EndMarker } from "./end-marker.js";
import { isReading, terminalMode } from "./input-probe.js";
import { ProcessFamily } from "./process-family.js";
import { COLUMNS, type InputProbe, type Launch, type Pty, type PtyListener, ROWS } from "./pty.js";

const RETRY_WRITE_MS = 10;
const WATCHDOG_PATIENCE_MS = 10_000;

/** Both ends of every open terminal. node-pty opens them so that any new process would inherit them. */
const descriptors = new Set<number>();
let nowhere: number | undefined;

/** node-pty opens the terminal and Node starts the process: one that node-pty starts holds the event loop open. */
export async function openUnixPty(launch: Launch, listener: PtyListener): Promise<Pty> {
  const { requireBinary } = await import("node-pty/requireBinary.js");
  return new UnixPty(requireBinary("pty.node").open(COLUMNS, ROWS), launch, listener);
}

class UnixPty implements Pty {
  readonly #device: { master: number; slave: number; pty: string };
  readonly #stream: ReadStream;
  readonly #leader: ChildProcess;
  readonly #lifeline: Socket;
  readonly #family: ProcessFamily;
  readonly #gone: Promise<void>;
  #unwritten = Buffer.alloc(0);
  #ended = false;
  #closing: Promise<void> | undefined;

  constructor(device: { master: number; slave: number; pty: string }, launch: Launch, listener: PtyListener) {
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
    descriptors.add(device.master).add(device.slave);
    this.#family = new ProcessFamily(tag);
    // As an argument, the script would fill `ps` and match a command's `pgrep -f`.
    const words = ["-c", 'eval "$JEEVES_SUPERVISOR"', "sh", device.pty, tag, ...files, program, ...args];
    this.#leader = spawn("/bin/sh", words, {
      cwd,
      env: { ...env, JEEVES_SUPERVISOR: SUPERVISOR },
      detached: true,
      stdio: supervisorStdio(),
    });
    this.#leader.unref();
    this.#lifeline = this.#leader.stdio[3] as Socket;
    this.#lifeline.unref().resume();
    // An error on either stream means that the other side has gone, which the leader's exit reports.
    this.#lifeline.on("error", () => {}).write(`${nonce}\n`);
    this.#gone = new Promise((resolve) => this.#lifeline.once("close", () => resolve()));
    this.#stream = new ReadStream(device.master).setEncoding("utf8").unref();
    this.#stream.on("error", () => {});
    this.#stream.on("data", (chunk: string) => {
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
    const idle = this.#unwritten.length === 0;
    this.#unwritten = Buffer.concat([this.#unwritten, Buffer.from(text)]);
    if (idle) this.#flush();
  }

  pause(): void {
    this.#stream.pause();
  }

  resume(): void {
    this.#stream.resume();
  }

  occupied(): boolean {
    return this.#closing === undefined && this.#members().length > 0;
  }

  async probe(): Promise<InputProbe> {
    return { reading: isReading(this.#members(), this.#device.pty), mode: await terminalMode(this.#device.slave) };
  }

  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  async #close(): Promise<void> {
    if (this.#ended && this.#members().length === 0) this.#killGroup();
    else this.#lifeline.end();
    const patience = setTimeout(() => this.#killGroup(), WATCHDOG_PATIENCE_MS);
    await this.#gone;
    clearTimeout(patience);
    descriptors.delete(this.#device.master);
    descriptors.delete(this.#device.slave);
    this.#stream.destroy();
    closeSync(this.#device.slave);
  }

  #members(): number[] {
    return this.#leader.pid === undefined ? [] : this.#family.members(this.#leader.pid);
  }

  #killGroup(): void {
    // Once the supervisor and its watchdog have both gone, their number may be another process's.
    if (this.#lifeline.destroyed) return;
    try {
      if (this.#leader.pid !== undefined) process.kill(-this.#leader.pid, "SIGKILL");
    } catch (error) {
      if (!hasCode(error, "ESRCH", "EPERM")) throw error;
    }
  }

  /** Node's own stream would spin for as long as a full terminal goes unread. */
  #flush(): void {
    if (this.#closing) return;
    try {
      this.#unwritten = this.#unwritten.subarray(writeSync(this.#device.master, this.#unwritten));
    } catch (error) {
      if (!hasCode(error, "EAGAIN")) this.#unwritten = Buffer.alloc(0);
    }
    if (this.#unwritten.length > 0) setTimeout(() => this.#flush(), RETRY_WRITE_MS).unref();
  }
}

/** Descriptor 3 is the lifeline. /dev/null covers the terminals, or one job could read and type into another. */
function supervisorStdio(): StdioOptions {
  nowhere ??= openSync("/dev/null", "r");
  return Array.from({ length: Math.max(3, ...descriptors) + 1 }, (_, descriptor) =>
    descriptor === 3 ? "pipe" : descriptors.has(descriptor) ? nowhere : "ignore",
  );
}
