import type { Launch, Pty, PtyListener } from "./pty.js";

const WINDOWS = process.platform === "win32";
/** Without a terminal, Python would hold its output back, and others would draw for a screen that is not there. */
const FOR_PIPES = { TERM: "dumb", PYTHONUNBUFFERED: "1" };

let fellBack = false;

/** Starts a program on a pty, or on pipes where there is none to be had. */
export async function openPty(launch: Launch, listener: PtyListener): Promise<Pty> {
  const plain = { ...launch, env: { ...launch.env, ...FOR_PIPES } };
  // A terminal returns to the left margin at each line's end, and the screen expects that.
  const lines = { ...listener, output: (text: string) => listener.output(text.replaceAll("\n", "\r\n")) };
  if (WINDOWS) {
    const { openWindowsPipes, openWindowsPty } = await import("./windows-pty.js");
    const library = await import("node-pty").catch(() => undefined);
    fellBack = !library;
    return library ? openWindowsPty(library, launch, listener) : openWindowsPipes(plain, lines);
  }
  const [{ PtyDevice }, { UnixPty }] = await Promise.all([import("./pty-device.js"), import("./unix-pty.js")]);
  const device = await PtyDevice.open().catch(() => undefined);
  fellBack = !device;
  if (device) return new UnixPty(device, launch, listener);
  return new UnixPty(new (await import("./pipe-device.js")).PipeDevice(), plain, lines);
}

/** Whether the latest program had to do with pipes. */
export function usesPipes(): boolean {
  return fellBack;
}
