import { JeevesError } from "../errors.js";

/** Anything that can answer a prompt. Retries and timeouts belong to the loop: a model makes one attempt. */
export interface Model {
  readonly id: string;
  /** Read anew for each prompt, so a model may change it as it learns. */
  readonly info?: ModelInfo;
  /**
   * Its chat template may open a thought in the prompt, so that only a bare `</think>` marks one in a reply. Until a
   * whole reply has shown otherwise, a call that follows prose waits for that tag or for the reply's end.
   */
  readonly mayStartInThought?: boolean;
  /** Awaited before each prompt is made: the moment to ask a server for its limits. */
  prepare?(signal: AbortSignal, warn: (text: string) => void): Promise<void>;
  /** Yields an `end` event when the reply is whole. A stream that stops without one counts as dropped. */
  stream(request: ModelRequest, signal: AbortSignal): AsyncIterable<ModelEvent>;
}

/** What is known about a model. A missing field means unknown. */
export interface ModelInfo {
  contextWindow?: number;
  maxOutputTokens?: number;
  prices?: Prices;
  images?: boolean;
  /** True if the model needs its provider's native tool calls, false if it cannot use them. It overrides the option. */
  nativeTools?: boolean;
  /** How long the provider keeps a prompt in its cache. After that, folding costs nothing. Default: 300. */
  cacheSeconds?: number;
}

export function usesNativeTools({ info }: Model, option: boolean | undefined): boolean {
  return info?.nativeTools ?? option === true;
}

/** Dollars per million tokens. */
export interface Prices {
  input: number;
  output: number;
  cacheRead: number;
  cacheWrite: number;
}

/** One system prompt, whose end is always a cache mark, and one user message. */
export interface ModelRequest {
  system: string;
  /** Joined with nothing between them, the text blocks make the message. At most three carry a cache mark. */
  blocks: Block[];
  maxOutputTokens?: number;
  effort?: Effort;
  /** Present when the model should use its provider's native tool calls. */
  tools?: NativeTool[];
}

export type Effort = "low" | "medium" | "high";

export type Block = { type: "text"; text: string; cache?: boolean } | ({ type: "image" } & Image);

export interface Image {
  mediaType: "image/png" | "image/jpeg" | "image/gif" | "image/webp";
  /** Base64. */
  data: string;
}

export interface NativeTool {
  name: string;
  description: string;
  /** JSON Schema. */
  parameters: Record<string, unknown>;
}

export type ModelEvent =
  /** Empty text is a sign of life, as while a native call is being written: `writing` is that call so far. */
  | { type: "text"; text: string; writing?: { name: string; arguments: string } }
  | { type: "reasoning"; text: string }
  /** A whole native tool call, with its arguments as the JSON text the model wrote. */
  | { type: "call"; name: string; arguments: string }
  /** The request's figures so far. A later event replaces an earlier one. */
  | { type: "usage"; usage: ReportedUsage }
  | {
      type: "end";
      reason: "complete" | "length" | "refusal";
      /** The provider's own words for a refusal, or for an unfinished reply. */
      detail?: string;
      /** The reply is no answer, whatever it says: the model meant to go on, or its call was lost. */
      unfinished?: boolean;
    };

/** Each token is counted once: `input` excludes cache reads and writes. */
export interface ReportedUsage {
  input: number;
  output: number;
  cacheRead: number;
  cacheWrite: number;
  /** Dollars, when the provider says. */
  cost?: number;
}

/** `transient` is retried, `too_long` is retried with a smaller prompt, and `fatal` ends the run. */
export type ModelErrorKind = "transient" | "too_long" | "fatal";

export class ModelError extends JeevesError {
  override name = "ModelError";

  constructor(
    readonly kind: ModelErrorKind,
    message: string,
    readonly retryAfterMs?: number,
  ) {
    super(message);
  }
}

/** The model has learnt from the failure, and will be asked another way. That uses up none of the retries. */
export class AdjustedError extends ModelError {
  constructor(message: string) {
    super("transient", message, 0);
  }
}

/** The server is still loading the model. That is waited for like a first token, and uses up none of the retries. */
export class LoadingError extends ModelError {
  constructor(message: string) {
    super("transient", message);
  }
}
