export const COLUMNS = 160;
export const ROWS = 40;

/** One program on a terminal of its own, or on pipes in its place, with everything that it starts. */
export interface Pty {
  write(text: string): void;
  pause(): void;
  resume(): void;
  /** Whether any of its processes is left. They may outlive the program. */
  occupied(): boolean;
  /** What the system can tell about a wait for input. */
  probe(): Promise<InputProbe>;
  /** Ends every process and frees the terminal. */
  close(): Promise<void>;
}

export interface InputProbe {
  /** Whether a process is blocked on reading the terminal. */
  reading: "yes" | "maybe" | "no";
  /** `keys` is for programs that take each key at once, and `hidden` for a line that is not echoed. */
  mode: "line" | "keys" | "hidden";
}

export interface Launch {
  program: string;
  args: readonly string[];
  cwd: string;
  env: Readonly<Record<string, string>>;
  /** Files to delete if Jeeves dies before it can. */
  files: readonly string[];
}

export interface PtyListener {
  output(text: string): void;
  /** Comes once, after the program's last output. */
  exit(code: number): void;
}
