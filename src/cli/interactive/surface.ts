import type { AgentEvent, TodoItem, Usage } from "../../events/events.js";
import type { PartialCall } from "../../protocol/partial-call.js";
import type { Question } from "../../toolkit/tool.js";
import type { CallLog } from "../display/call-log.js";
import type { Tone } from "../display/tone.js";
import type { Picker, PickerItem } from "./picker.js";

/** What a conversation needs of a terminal. It makes all text harmless itself, so callers pass text as it is. */
export interface Surface {
  /** The user's next message, or undefined when they leave. */
  read(): Promise<string | undefined>;
  /** Undefined when the user declines. Choosing an option gives its text; any other answer is given as typed. */
  ask(question: Prompt, signal?: AbortSignal): Promise<string | undefined>;
  /** Lets the user search a list, and gives the item that they choose, or undefined when they decline. */
  pick<Item extends PickerItem>(picker: Picker<Item>, signal?: AbortSignal): Promise<Item | undefined>;
  print(text: string, tone?: Tone): void;
  /** Shows a message as if the user had just sent it. */
  echo(message: string): void;
  show(event: AgentEvent): void;
  /** Follows a call while the model writes it, where lines can be redrawn. */
  showPartial?(call: PartialCall): void;
  /** Asks the terminal itself to put text on the clipboard, where control sequences may be sent. */
  copy?(text: string): void;
  /** Puts text in the editor for the user to change and send, where there is an editor and it is empty. */
  suggest?(text: string): void;
  /** The calls that were shown, in full. */
  readonly log?: CallLog;
  /** Changes what the footer and the todo list show, where there are any. */
  update?(status: Partial<Status>): void;
  /** What is under way, if anything. */
  work: Work | undefined;
  /** The forms of message and the keys that work here, as rows for `/help`. */
  readonly keys: readonly (readonly [keys: string, meaning: string])[];
  /** Restores the terminal. A pending `read`, `ask` or `pick` gives undefined. */
  close(): void | Promise<void>;
}

export interface Prompt extends Question {
  /** What typing, rather than choosing, would mean. */
  hint?: string;
  /** Enter alone is an answer too. */
  mayBeEmpty?: boolean;
  /** It usually ends without an answer, so that is not remarked on. */
  optional?: boolean;
  /** A letter for each option that has one. On the screen, that key or an option's number answers without Enter. */
  keys?: readonly (string | undefined)[];
}

export interface Work {
  /** Offers a message typed meanwhile. One that is not taken waits for the next `read`. */
  offer(message: string): boolean;
  /** The messages that were taken, and that wait for the step under way to end. */
  queued: readonly string[];
  /** Removes and returns those. */
  withdraw(): string[];
  interrupt(): void;
  /** The user ran a command in order to read its output. */
  wholeOutput: boolean;
}

export interface Status {
  /** The folder, and its git branch. */
  place: string;
  model: string;
  mode: string;
  stepping: boolean;
  tokens: number | undefined;
  budget: number | undefined;
  usage: Usage | undefined;
  todo: readonly TodoItem[];
}

/** The option that a typed number or letter stands for, or else the text itself. Among the options 2, 4 and 8, "2" is 2. */
export function answerTo({ options, keys = [] }: Prompt, typed: string): string {
  if (options?.includes(typed.trim())) return typed.trim();
  const index = /^\d+$/.test(typed.trim()) ? Number(typed) - 1 : keys.indexOf(typed.trim().toLowerCase());
  return options?.[index] ?? typed;
}
