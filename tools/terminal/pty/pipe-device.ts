import { execFileSync } from "node:child_process";
import { closeSync, constants, openSync, realpathSync, rmSync } from "node:fs";
import { Socket } from "node:net";
import { tmpdir } from "node:os";
import { temporaryPath } from "../../../src/workspace/temporary-files.js";
import type { Device } from "./device.js";
import { typeInto } from "./pipe-input.js";
import type { InputProbe } from "./pty.js";

const { O_RDONLY, O_WRONLY, O_RDWR } = constants;

/** Named pipes, because Node's own are sockets, which a command cannot open as /dev/stderr or /dev/stdin. */
export class PipeDevice implements Device {
  readonly terminal = "";
  readonly stdio: readonly [input: number, output: number, errors: "ignore"];
  readonly inputName: string;
  readonly output: Socket;
  readonly #input: Socket;

  constructor() {
    const folder = realpathSync(tmpdir());
    const [input, output] = [temporaryPath(folder, ".in"), temporaryPath(folder, ".out")];
    try {
      const env = { PATH: `/usr/bin:/bin:${process.env.PATH}` };
      execFileSync("mkfifo", ["-m", "600", input, output], { env, stdio: "pipe" });
      // Opened both ways, a pipe does not wait for its other end.
      this.#input = new Socket({ fd: openSync(input, O_RDWR), readable: false }).unref().on("error", () => {});
      this.output = new Socket({ fd: openSync(output, O_RDWR), writable: false }).unref();
      this.stdio = [openSync(input, O_RDONLY), openSync(output, O_WRONLY), "ignore"];
      this.inputName = `${input} (deleted)`;
    } finally {
      for (const path of [input, output]) rmSync(path, { force: true });
    }
  }

  write(text: string, signal: (name: NodeJS.Signals) => void): void {
    typeInto(this.#input, text, signal);
  }

  async mode(): Promise<InputProbe["mode"]> {
    return "line";
  }

  close(): void {
    this.#input.destroy();
    this.output.destroy();
    closeSync(this.stdio[0]);
    closeSync(this.stdio[1]);
  }
}
