import { UsageError } from "../../errors.js";
import { wholeCall } from "../display/call-log.js";
import { callOutcome } from "../display/calls.js";
import { counted } from "../display/figures.js";
import { harmless } from "../display/harmless.js";
import { PLAIN } from "../display/style.js";
import type { SlashCommand, SlashContext } from "./command.js";

export const terminalCommands: SlashCommand[] = [
  { name: "output", usage: "[N]", summary: "Show all of a call's output; 1 is the latest", anytime: true, run: output },
  { name: "copy", summary: "Copy the last answer", anytime: true, run: copy },
];

async function output(argument: string, { surface, signal }: SlashContext): Promise<void> {
  const items = (surface.log?.calls ?? []).toReversed().flatMap((call) => {
    const ended = call.end && callOutcome(call, call.end, PLAIN);
    return ended ? { call, label: ended.title, description: ended.outcome } : [];
  });
  if (items.length === 0) return surface.print("No call has run yet.", "dim");
  const item = argument
    ? items[Number(argument) - 1]
    : await surface.pick({ title: "Show which call?", items }, signal);
  if (argument && !item) throw new UsageError(`Give a number from 1 to ${items.length}, or /output alone for a list.`);
  for (const [text, tone] of item ? wholeCall(item.call) : []) surface.print(text, tone);
}

async function copy(_: string, { session: { answer }, surface }: SlashContext): Promise<void> {
  if (!answer) throw new UsageError("The last request has no answer to copy.");
  // It may well be pasted into a terminal.
  const text = harmless(answer);
  const what = `the answer (${counted(text.split("\n").length, "line")})`;
  const { copyToClipboard } = await import("../clipboard/copy.js");
  if (await copyToClipboard(text)) return surface.print(`Copied ${what}.`, "dim");
  if (!surface.copy) throw new UsageError("No clipboard is in reach. On Linux, install wl-clipboard or xclip.");
  surface.copy(text);
  surface.print(`Sent ${what} to the terminal's clipboard, which some terminals must be set to allow.`, "dim");
}
