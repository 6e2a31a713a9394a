import type { Readable } from "node:stream";
import type { InputProbe } from "./pty.js";

/** What joins Jeeves to a program on Unix: a pty, or pipes in its place. */
export interface Device {
  /** The terminal that the supervisor opens, or "" if `stdio` holds its input and output. */
  readonly terminal: string;
  readonly stdio: readonly (number | "ignore")[];
  /** What the program's input is called in /proc. */
  readonly inputName: string;
  readonly output: Readable;
  /** `signal` reaches the program's processes, for a device that must send them itself. */
  write(text: string, signal: (name: NodeJS.Signals) => void): void;
  mode(): Promise<InputProbe["mode"]>;
  close(): void;
}
