import { closeSync, openSync, writeSync } from "node:fs";
import { ReadStream } from "node:tty";
import { hasCode } from "../../../src/errors.js";
import type { Device } from "./device.js";
import { terminalMode } from "./input-probe.js";
import { COLUMNS, type InputProbe, ROWS } from "./pty.js";

const RETRY_WRITE_MS = 10;

/** Both ends of every open terminal. node-pty opens them so that any new process would inherit them. */
const descriptors = new Set<number>();
let nowhere: number | undefined;

/** node-pty opens the terminal and Node starts the process: one that node-pty starts holds the event loop open. */
export class PtyDevice implements Device {
  readonly output: ReadStream;
  #unwritten = Buffer.alloc(0);
  #closed = false;

  /** Rejects where node-pty has no binary that loads, as on musl, or the system has no terminal to give. */
  static async open(): Promise<PtyDevice> {
    const { requireBinary } = await import("node-pty/requireBinary.js");
    const { master, slave, pty } = requireBinary("pty.node").open(COLUMNS, ROWS);
    return new PtyDevice(master, slave, pty);
  }

  private constructor(
    private readonly master: number,
    private readonly slave: number,
    readonly terminal: string,
  ) {
    descriptors.add(master).add(slave);
    this.output = new ReadStream(master).unref();
  }

  get inputName(): string {
    return this.terminal;
  }

  /** /dev/null covers the terminals, or one job could read and type into another. */
  get stdio(): Device["stdio"] {
    nowhere ??= openSync("/dev/null", "r");
    const cover = nowhere;
    return Array.from({ length: Math.max(3, ...descriptors) + 1 }, (_, n) => (descriptors.has(n) ? cover : "ignore"));
  }

  write(text: string): void {
    const idle = this.#unwritten.length === 0;
    this.#unwritten = Buffer.concat([this.#unwritten, Buffer.from(text)]);
    if (idle) this.#flush();
  }

  mode(): Promise<InputProbe["mode"]> {
    return terminalMode(this.slave);
  }

  close(): void {
    this.#closed = true;
    descriptors.delete(this.master);
    descriptors.delete(this.slave);
    this.output.destroy();
    closeSync(this.slave);
  }

  /** Node's own stream would spin for as long as a full terminal goes unread. */
  #flush(): void {
    if (this.#closed) return;
    try {
      this.#unwritten = this.#unwritten.subarray(writeSync(this.master, this.#unwritten));
    } catch (error) {
      if (!hasCode(error, "EAGAIN")) this.#unwritten = Buffer.alloc(0);
    }
    if (this.#unwritten.length > 0) setTimeout(() => this.#flush(), RETRY_WRITE_MS).unref();
  }
}
