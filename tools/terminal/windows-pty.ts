import { execFile } from "node:child_process";
import { COLUMNS, type Launch, type Pty, type PtyListener, ROWS } from "./pty.js";

/** Windows needs no supervisor: a console's processes end when it closes, and it closes when Jeeves dies. */
export async function openWindowsPty({ program, args, cwd, env }: Launch, listener: PtyListener): Promise<Pty> {
  const { spawn } = await import("node-pty");
  const pty = spawn(program, args, { cwd, env, cols: COLUMNS, rows: ROWS });
  let running = true;
  pty.onData(listener.output);
  pty.onExit(({ exitCode }) => {
    running = false;
    listener.exit(exitCode);
  });
  return {
    write: (text) => pty.write(text),
    pause: () => pty.pause(),
    resume: () => pty.resume(),
    occupied: () => running,
    probe: async () => ({ reading: "maybe", mode: "line" }),
    close: async () => {
      if (running) await new Promise((done) => execFile("taskkill", ["/pid", String(pty.pid), "/t", "/f"], done));
    },
  };
}
