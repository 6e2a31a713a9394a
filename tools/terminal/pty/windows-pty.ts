import { execFile, spawn } from "node:child_process";
import { systemProgram } from "../shell/powershell.js";
import { typeInto } from "./pipe-input.js";
import { COLUMNS, type Launch, type Pty, type PtyListener, ROWS } from "./pty.js";

/** Windows needs no supervisor: a console's processes end when it closes, and it closes when Jeeves dies. */
export function openWindowsPty(library: typeof import("node-pty"), launch: Launch, listener: PtyListener): Pty {
  const { program, args, cwd, env } = launch;
  const pty = library.spawn(program, args, { cwd, env, cols: COLUMNS, rows: ROWS });
  let running = true;
  pty.onData(listener.output);
  pty.onExit(({ exitCode }) => {
    running = false;
    // Its thread would keep Jeeves alive. `kill` frees it too, but goes on to kill an id that may be another's by now.
    pty._agent?._conoutSocketWorker?.dispose();
    listener.exit(exitCode);
  });
  return {
    write: (text) => pty.write(text),
    pause: () => pty.pause(),
    resume: () => pty.resume(),
    occupied: () => running,
    probe: async () => ({ reading: "maybe", mode: "line" }),
    close: async () => (running ? killTree(pty.pid) : undefined),
  };
}

export function openWindowsPipes({ program, args, cwd, env }: Launch, listener: PtyListener): Pty {
  const child = spawn(program, args, { cwd, env, windowsHide: true });
  const outputs = [child.stdout, child.stderr];
  const isRunning = (): boolean => child.exitCode === null && child.signalCode === null;
  const close = async (): Promise<void> => (isRunning() ? killTree(child.pid) : undefined);
  for (const stream of outputs) stream.setEncoding("utf8").on("data", listener.output);
  child.stdin.on("error", () => {});
  child.on("error", (error) => listener.output(`The shell could not start: ${error.message}`));
  child.on("close", (code) => listener.exit(code ?? 1));
  return {
    write: (text) => typeInto(child.stdin, text, () => void close()),
    pause: () => void outputs.map((stream) => stream.pause()),
    resume: () => void outputs.map((stream) => stream.resume()),
    occupied: isRunning,
    probe: async () => ({ reading: "maybe", mode: "line" }),
    close,
  };
}

function killTree(pid: number | undefined): Promise<void> {
  const words = ["/pid", String(pid), "/t", "/f"];
  return new Promise((done) => execFile(systemProgram("taskkill.exe"), words, () => done()));
}
