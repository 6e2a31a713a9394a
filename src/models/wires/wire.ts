import type { EffortLevel } from "../catalog/effort.js";
import type { Endpoint } from "../endpoints/endpoint.js";
import type { Image, ModelEvent, ModelRequest } from "../model.js";

export type WireName = Endpoint["wire"];

/** One wire format: how a request is written, and how the reply's stream is read. */
export interface Wire {
  request(request: WireRequest, endpoint: Endpoint): object;
  /**
   * Calls `onFinish` for each event from the reply's finish on, but reads to the end of the response: usage comes
   * last, and the connection can then be used again.
   */
  events(stream: AsyncIterable<unknown>, onFinish: () => void): AsyncIterable<ModelEvent>;
}

export interface WireRequest extends Omit<ModelRequest, "effort"> {
  effort?: EffortLevel;
  /** The same for each request of a run, so that all reach the same cache. */
  cacheKey: string;
  /** What this server has refused before. */
  refused: ReadonlySet<OptionalField>;
}

/** The fields that a request can do without. */
export const OPTIONAL_FIELDS = [
  "prompt_cache_key",
  "prompt_cache_options",
  "prompt_cache_breakpoint",
  "cache_control",
  "stream_options",
  "summary",
  "max_tokens",
  "max_completion_tokens",
] as const;

export type OptionalField = (typeof OPTIONAL_FIELDS)[number];

/** The output limit where one is required and nothing sets it. */
export const USUAL_OUTPUT_TOKENS = 32_000;

/** Posts one request through an SDK, with no retry, and gives the reply's parsed server-sent events. */
export type Send = (wire: WireName, body: object, signal: AbortSignal) => Promise<AsyncIterable<unknown>>;

/** An error that arrived inside a stream, in the shape that the SDKs throw. */
export function streamFailure(error: unknown): Error {
  return Object.assign(new Error("The reply failed"), { error });
}

export function dataUrl({ mediaType, data }: Image): string {
  return `data:${mediaType};base64,${data}`;
}
