import { type Command, InvalidArgumentError } from "commander";
import type { HostSettings, Terms } from "../../batches/terms.js";
import type { Settings } from "../../settings/settings.js";
import { type SessionFlags, settingsFrom, withSessionFlags } from "../flags.js";

export interface BatchFlags {
  queueName: string;
  concurrency: number;
  rpm?: number;
}

/** The flags that `batch` and `worker` share. */
export function withBatchFlags(parser: Command): Command {
  parser
    .option("--queue-name <name>", "tells apart the queues on one Redis", "default")
    .option("--concurrency <count>", "tasks at once in this process", wholeNumber, 4)
    .option("--rpm <count>", "the most model requests a minute, shared by all of a queue's workers", wholeNumber);
  return withSessionFlags(parser);
}

export function wholeNumber(text: string): number {
  if (/^[1-9]\d{0,5}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number from 1 to 999999.");
}

export function batchSettings(parser: Command): Settings {
  const settings = settingsFrom(parser.opts<SessionFlags>());
  settings.assertValid();
  return settings;
}

/** Edits to a checkout reach the user only as a patch, so they need no approval unless `--mode default` says so. */
export function hostSettings(settings: Settings, { rpm }: BatchFlags): HostSettings {
  return { ...settings.values, mode: chosenMode(settings) ?? "auto-edit", rpm };
}

/** What the user left at its default is the worker's to decide. */
export function termsOf(settings: Settings, { rpm }: BatchFlags): Terms {
  const { profile, budget, max_steps, max_cost, sandbox, check, permissions } = settings.values;
  const chosen = { mode: chosenMode(settings), budget: settings.source("budget") === "default" ? undefined : budget };
  return { ...chosen, profile, max_steps, max_cost, rpm, sandbox, check, permissions };
}

function chosenMode(settings: Settings): Terms["mode"] {
  const { mode } = settings.values;
  return mode !== "default" || settings.source("mode") === "override" ? mode : undefined;
}
