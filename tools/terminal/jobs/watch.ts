import { stripVTControlCharacters } from "node:util";
import { oneLine, wellFormed } from "../../../src/text/shorten.js";
import type { ToolContext } from "../../../src/toolkit/tool.js";
import type { Job } from "./job.js";

const TICK_MS = 50;
const LINGER_SECONDS = 0.15;
/** How long a job must be quiet before it is asked whether it waits, and before a mere guess counts. */
const QUIET_MS = 200;
const GUESS_MS = 1500;
/** The user is sent this much whole. Of a flood that goes on, they get each tick's end. */
const PROGRESS = { whole: 500_000, tick: 16_000 };

/** A closing bracket ends a choice or a default, unless it ends a count such as (1/2) or [50%]. */
const PROMPT = /(?:[:?>$#›»]|(?<!\d\/\d+|%)[)\]]|\benter\b.*|\bany key\b.*)\s*$/i;
const PASSWORD_PROMPT = /\b(?:pass(?:word|phrase|code)|pin)\b[^\n]*[:?›]\s*$/i;

/** Why the wait ended. */
export type Pause = "exit" | "time" | "input" | "password" | "interrupt";

export interface Wait {
  seconds: number;
  /** Ends the wait once new output has come and stopped. */
  untilNews?: boolean;
}

/** Waits on a job, streaming its output to the user and putting its password prompts to them. */
export async function watch(job: Job, wait: Wait, context: ToolContext): Promise<Pause> {
  let unsent = "";
  let printed = 0;
  const collect = (text: string): void => {
    printed += text.length;
    unsent += text;
    if (printed > PROGRESS.whole && unsent.length > PROGRESS.tick)
      unsent = `\n… output left out\n${unsent.slice(-PROGRESS.tick)}`;
  };
  const send = (): void => {
    if (unsent) context.progress(job.redact(wellFormed(stripVTControlCharacters(unsent))).replace(/\r+\n/g, "\n"));
    unsent = "";
  };
  job.on("output", collect);
  try {
    for (;;) {
      const pause = await nextPause(job, wait, context.signal, send);
      // A process that is on its way out, such as the end of a process substitution, should not become a job.
      if (pause === "exit" && job.live) await nextPause(job, { seconds: LINGER_SECONDS }, context.signal, send);
      if (pause !== "password") return pause;
      const text = `${oneLine(job.command, 200)}\nasks: ${oneLine(await job.output.lastLine(), 200) || "a password"}`;
      const secret = await context.ask({ text, secret: true }).catch((error) => {
        if (!context.signal.aborted) throw error;
      });
      if (context.signal.aborted) return "interrupt";
      if (typeof secret !== "string") return pause;
      job.typeSecret(secret);
    }
  } finally {
    job.off("output", collect);
    send();
  }
}

async function nextPause(job: Job, wait: Wait, signal: AbortSignal, onTick: () => void): Promise<Pause> {
  const deadline = performance.now() + wait.seconds * 1000;
  // A job whose command has ended is waited on for what it left in the background.
  const ended = job.exitCode === undefined ? () => job.exitCode !== undefined : () => !job.live;
  let probedAt = 0;
  for (;;) {
    onTick();
    if (ended()) return "exit";
    if (signal.aborted) return "interrupt";
    const now = performance.now();
    const quiet = now - job.activeAt;
    // The longer the quiet lasts, the more seldom the probe.
    if (quiet >= QUIET_MS && now - probedAt >= Math.min(quiet / 2, 2000)) {
      probedAt = now;
      const activeAt = job.activeAt;
      const wanted = await wantedInput(job, quiet);
      if (wanted && job.activeAt === activeAt && !ended()) return wanted;
    } else if (now >= deadline || (wait.untilNews && job.hasNews && quiet >= GUESS_MS)) {
      return "time";
    } else {
      await tick(job);
    }
  }
}

async function wantedInput(job: Job, quiet: number): Promise<"input" | "password" | undefined> {
  const probe = await job.probe();
  if (probe === undefined || probe.reading === "no") return undefined;
  const line = await job.output.lastLine();
  if (PASSWORD_PROMPT.test(line)) return "password";
  const asks = PROMPT.test(line);
  if (probe.mode === "hidden" && line !== "" && (asks || probe.reading === "yes")) return "password";
  if (probe.reading === "yes") return "input";
  // A guess is made once for each new output, so that waiting again really waits.
  const takesKeys = probe.mode === "keys";
  return job.hasNews && (quiet >= GUESS_MS ? asks || takesKeys : asks && takesKeys) ? "input" : undefined;
}

/** Its timer is what keeps the process alive during a call. */
function tick(job: Job): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      clearTimeout(timer);
      job.off("exit", done);
      resolve();
    };
    const timer = setTimeout(done, TICK_MS);
    job.on("exit", done);
  });
}
