import * as z from "zod";
import { ToolError } from "../../src/errors.js";
import { say } from "./words.js";

const MAX_SECONDS = 3600;

/** A job may be named in `id` or in the action's own element, as a number or as in "job 2". */
const reference = z.union([z.string(), z.number(), z.boolean()]).optional();

export const parameters = z.object({
  command: z.string().optional(),
  timeout: z.union([z.number(), z.string()]).optional(),
  read_terminal: reference,
  kill_terminal: reference,
  input: z.string().optional(),
  id: reference,
  offset: z.number().int().min(0).optional(),
});

export type TerminalArguments = z.infer<typeof parameters>;

export type Request =
  | { kind: "run"; command: string; seconds: number | undefined }
  | { kind: "read"; id: number | undefined; seconds: number | undefined; offset: number | undefined }
  | { kind: "type"; id: number | undefined; seconds: number | undefined; input: string }
  | { kind: "kill"; id: number | undefined };

const NAMED_KEYS = new Map(
  Object.entries({ enter: "\r", tab: "\t", space: " ", esc: "\x1b" }).concat(
    Object.entries({ up: "\x1b[A", down: "\x1b[B", right: "\x1b[C", left: "\x1b[D" }),
  ),
);

export function requestOf(args: TerminalArguments): Request {
  const { command, input, offset } = args;
  const seconds = secondsOf(args.timeout);
  const id = [args.id, args.kill_terminal, args.read_terminal].map(numberIn).find((found) => found !== undefined);
  const [reads, kills] = [isSet(args.read_terminal), isSet(args.kill_terminal)];
  if (command?.trim()) {
    if (kills || input || id !== undefined) throw new ToolError(say("mixed"));
    if (command.includes("\0")) throw new ToolError(say("nul"));
    return { kind: "run", command, seconds };
  }
  if (kills && input) throw new ToolError(say("mixed"));
  if (kills) return { kind: "kill", id };
  if (input || (input === "" && !reads)) return { kind: "type", id, seconds, input };
  if (reads || id !== undefined || offset !== undefined) return { kind: "read", id, seconds, offset };
  throw new ToolError(say("empty"));
}

/** A line of text with Enter after it, or keys alone: `^C`, `ctrl-d`, `[down][enter]`. */
export function keystrokes(input: string): string {
  const word = input.trim().toLowerCase();
  const letter = /^(?:\^|(?:ctrl|control)[-+ ])([a-z\\])$/.exec(word)?.[1];
  if (letter) return String.fromCharCode(letter.charCodeAt(0) & 0x1f);
  if (/^\\(?:x|u00)0[34]$/.test(word)) return String.fromCharCode(Number(word.at(-1)));
  const keys = word.split(/(?<=\])\s*/).map((name) => NAMED_KEYS.get(/^\[(\w+)\]$/.exec(name)?.[1] ?? ""));
  if (keys.every((key) => key !== undefined)) return keys.join("");
  const text = input.replace(/\r?\n/g, "\r");
  return /(?!\t)\p{Cc}$/u.test(text) ? text : `${text}\r`;
}

function isSet(value: TerminalArguments["id"]): boolean {
  return value !== undefined && !/^(?:false|no)$/i.test(String(value));
}

function numberIn(value: TerminalArguments["id"]): number | undefined {
  const text = String(value ?? "");
  const digits = /^\D*(\d+)\D*$/.exec(text)?.[1];
  if (digits !== undefined) return Number(digits);
  // Anything else must not fall back to the only job, which may not be the one that was meant.
  if (/^(?:true|false|yes|no)?$/i.test(text)) return undefined;
  throw new ToolError(say("bad-id", { id: text }));
}

function secondsOf(timeout: TerminalArguments["timeout"]): number | undefined {
  if (timeout === undefined || timeout === "") return undefined;
  const [, amount, unit] = /^(\d+(?:\.\d+)?) *(ms|m|s|$)/i.exec(String(timeout)) ?? [];
  if (amount === undefined) throw new ToolError(say("bad-timeout", { timeout }));
  // Models that learned other tools write milliseconds.
  const bare = Number(amount) > MAX_SECONDS ? 0.001 : 1;
  const scale = { ms: 0.001, s: 1, m: 60 }[unit?.toLowerCase() ?? ""] ?? bare;
  return Math.min(Number(amount) * scale, MAX_SECONDS);
}
