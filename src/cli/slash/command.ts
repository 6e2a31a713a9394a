import type { Surface } from "../interactive/surface.js";
import type { Session } from "../session.js";

export interface SlashCommand {
  name: string;
  /** What may follow the name, for `/help`. */
  usage?: string;
  summary: string;
  /** Completions for the first word after the name. */
  choices?: readonly string[];
  /** It runs at once when typed during a run. Other commands wait for the run to end. */
  anytime?: boolean;
  /** `argument` is the rest of the message, trimmed. Throw a `UsageError` for a bad one. */
  run(argument: string, context: SlashContext): void | Promise<void>;
}

export interface SlashContext {
  session: Session;
  surface: Pick<Surface, "print" | "ask" | "pick" | "keys" | "copy" | "suggest" | "log">;
  /** Aborted by Esc. */
  signal: AbortSignal;
  conversation: Controls;
}

/** What a command may do to the conversation itself. */
export interface Controls {
  readonly commands: readonly SlashCommand[];
  /** Makes a new request, as if the user had typed it. */
  request(text: string, signal: AbortSignal): Promise<void>;
  /** Goes on with the unfinished request. */
  proceed(signal: AbortSignal): Promise<void>;
  /** Leaves this run for a new one, or for the saved one with this id. */
  switchTo(id?: string): Promise<void>;
  leave(): void;
}
