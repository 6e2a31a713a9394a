import { fstatSync } from "node:fs";
import { UsageError } from "../../errors.js";

const MAX_BYTES = 8 * 1024 * 1024;

/**
 * How long stdin may be silent, before its first byte and after it. A shell's `|` is a pipe, and may have a slow
 * command behind it. A socket comes from a program that either writes at once or has merely left stdin open.
 */
const PATIENCE_MS = { pipe: [10_000, 60_000], socket: [300, 3000] } as const;

export interface PipedInput {
  text: string;
  /** A warning, when Jeeves stopped waiting for input that may have been on its way. */
  cutShort?: string;
}

/** Reads stdin to its end. Unless `required`, a stdin that stays open and silent is given up on. */
export async function readPipedInput(required: boolean, stop: AbortSignal): Promise<PipedInput> {
  const source = fstatSync(0);
  if (source.isCharacterDevice() || source.isDirectory()) return { text: "" };
  const [first, later] = PATIENCE_MS[source.isSocket() ? "socket" : "pipe"];
  const { stdin } = process;
  const chunks: Buffer[] = [];
  let size = 0;
  let timer: NodeJS.Timeout | undefined;
  const gaveUp = await new Promise<boolean>((resolve, reject) => {
    const wait = (ms: number): void => {
      clearTimeout(timer);
      // On a busy machine the timer can be due before input that is already waiting has been read.
      const giveUp = (seen: number) => setImmediate(() => seen === size && resolve(true));
      if (!required && !source.isFile()) timer = setTimeout(giveUp, ms, size);
    };
    wait(first);
    stop.addEventListener("abort", () => reject(stop.reason));
    stdin.on("error", reject).on("end", () => resolve(false));
    stdin.on("data", (chunk: Buffer) => {
      chunks.push(chunk);
      size += chunk.length;
      if (size > MAX_BYTES) reject(new UsageError("The piped input is over 8 MB. Save it to a file and name that."));
      wait(later);
    });
  }).finally(() => {
    clearTimeout(timer);
    stdin.destroy();
  });
  const text = new TextDecoder().decode(Buffer.concat(chunks));
  if (!gaveUp || (source.isSocket() && size === 0)) return { text };
  return {
    text,
    cutShort: "Stdin is open but silent, so Jeeves went on. Save a slow command's output to a file first.",
  };
}
