import { execFile } from "node:child_process";
import { systemProgram } from "../shell/powershell.js";
import { COLUMNS, type Launch, type Pty, type PtyListener, ROWS } from "./pty.js";

/** Windows needs no supervisor: a console's processes end when it closes, and it closes when Jeeves dies. */
export async function openWindowsPty({ program, args, cwd, env }: Launch, listener: PtyListener): Promise<Pty> {
  const { spawn } = await import("node-pty");
  const pty = spawn(program, args, { cwd, env, cols: COLUMNS, rows: ROWS });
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
    close: async () => {
      const words = ["/pid", String(pty.pid), "/t", "/f"];
      if (running) await new Promise((done) => execFile(systemProgram("taskkill.exe"), words, done));
    },
  };
}
