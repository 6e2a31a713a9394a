// The package is installed under an alias, and its own types name only the original.
declare module "node-pty" {
  export function spawn(
    program: string,
    args: readonly string[],
    options: { cwd: string; env: Readonly<Record<string, string>>; cols: number; rows: number },
  ): {
    readonly pid: number;
    /** Private to the package, and only on Windows. */
    readonly _agent?: { _conoutSocketWorker?: { dispose(): void } };
    write(text: string): void;
    pause(): void;
    resume(): void;
    onData(listener: (text: string) => void): void;
    onExit(listener: (exit: { exitCode: number }) => void): void;
  };
}

declare module "node-pty/requireBinary.js" {
  export function requireBinary(name: "pty.node"): {
    open(columns: number, rows: number): { master: number; slave: number; pty: string };
  };
}
