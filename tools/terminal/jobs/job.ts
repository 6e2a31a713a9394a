import { EventEmitter } from "node:events";
import { Output } from "../output/output.js";
import { openPty } from "../pty/open-pty.js";
import type { InputProbe, Launch, Pty } from "../pty/pty.js";
import type { Carried, ScriptFiles } from "../shell/script-files.js";

const MAX_BACKLOG = 200_000;
/** Hiding anything shorter would garble the output, and give the secret away by its places. */
const MIN_SECRET_LENGTH = 4;

/** One command on its own terminal, from its start until the last of its processes has gone. */
export class Job extends EventEmitter<{ output: [text: string]; exit: [carried: Carried | undefined] }> {
  readonly command: string;
  readonly output = new Output((text) => this.#pty?.write(text));
  exitCode: number | undefined;
  /** When it last printed or was typed into. */
  activeAt = performance.now();
  /** Whether it has printed since the model last read it. */
  hasNews = false;
  /** Whether the model has been told the exit code. */
  exitReported = false;
  #pty: Pty | undefined;
  #killed = false;
  readonly #secrets: string[] = [];

  constructor(command: string) {
    super();
    this.command = command;
  }

  async start(launch: Omit<Launch, "files">, files: ScriptFiles): Promise<void> {
    const exit = (code: number): void => {
      const carried = files.collect();
      this.exitCode = code;
      this.emit("exit", this.#killed ? undefined : carried);
    };
    try {
      const output = (text: string): void => this.#receive(text);
      this.#pty = await openPty({ ...launch, files: [files.script, files.saved] }, { output, exit });
    } catch (error) {
      files.collect();
      throw error;
    }
    if (this.#killed) await this.#pty.close();
  }

  /** Whether the command, or something that it left in the background, still runs. */
  get live(): boolean {
    return !this.#killed && (this.exitCode === undefined || this.#pty?.occupied() === true);
  }

  type(text: string): void {
    this.activeAt = performance.now();
    this.#pty?.write(text);
  }

  typeSecret(secret: string): void {
    if (secret.length >= MIN_SECRET_LENGTH) this.#secrets.push(secret);
    this.type(`${secret}\r`);
  }

  /** Hides the passwords that the user typed, in case the program prints them. */
  redact(text: string): string {
    return this.#secrets.reduce((rest, secret) => rest.replaceAll(secret, "[hidden]"), text);
  }

  async probe(): Promise<InputProbe | undefined> {
    return this.#killed ? undefined : this.#pty?.probe();
  }

  /** Ends whatever is left of it. The output can still be read. */
  async kill(): Promise<void> {
    this.#killed = true;
    await this.#pty?.close();
  }

  #receive(chunk: string): void {
    if (chunk === "") return;
    const text = this.redact(chunk);
    const { screen } = this.output;
    this.activeAt = performance.now();
    this.hasNews = true;
    screen.write(text);
    this.emit("output", text);
    if (screen.backlog < MAX_BACKLOG) return;
    this.#pty?.pause();
    void screen.drawn().then(() => this.#pty?.resume());
  }
}
