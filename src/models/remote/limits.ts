import type { Failure } from "../http/failure.js";
import type { ModelInfo } from "../model.js";

/** Below this, a reply cannot hold a thought and a call. */
const LEAST_OUTPUT_TOKENS = 256;

/** OpenRouter, when the balance does not cover the output limit. */
const AFFORDABLE = /can only afford (\d+)/i;
/** Groq and OpenAI count the output limit against a minute's tokens, before they run the request. */
const PER_MINUTE = /too[ _]large.*?\bLimit:? (\d+), Requested:? \d+/i;
const WINDOW = /(?:"n_ctx":|maximum context length is |context length (?:of|is) only |context size \(|tokens > )(\d+)/i;
const ABOUT_OUTPUT = /max_(completion_|output_)?tokens|maxOutputTokens|output tokens|in the completion/i;

/**
 * Lowers the limits in `info` to what a refusal names. Says so where that alone may let the request through; a prompt
 * that is too long has to be shrunk as well.
 */
export function learnLimits(failure: Failure, outputLimit: number | undefined, info: ModelInfo): string | undefined {
  const { error, said, cause } = failure;
  const numberAt = (pattern: RegExp): number => Number(pattern.exec(said)?.[1]);
  const lowerOutput = (tokens: number): string | undefined => {
    if (!(tokens >= LEAST_OUTPUT_TOKENS && tokens < (outputLimit ?? Infinity))) return undefined;
    if (tokens >= (info.maxOutputTokens ?? Infinity)) return undefined;
    info.maxOutputTokens = tokens;
    return `Lowering the output limit to ${tokens} tokens.`;
  };
  // Each step spends some of the balance.
  if (AFFORDABLE.test(said)) return lowerOutput(Math.floor(numberAt(AFFORDABLE) * 0.9));
  if (error.kind === "too_long") {
    const window = numberAt(PER_MINUTE) || numberAt(WINDOW);
    if (!(window >= 1024)) return undefined;
    info.contextWindow = Math.min(window, info.contextWindow ?? window);
    const lowered = outputLimit ? lowerOutput(Math.floor(window * 0.375)) : undefined;
    return PER_MINUTE.test(said) || ABOUT_OUTPUT.test(said) ? lowered : undefined;
  }
  if (error.kind !== "fatal" || !outputLimit || !ABOUT_OUTPUT.test(said)) return undefined;
  // The words vary, but the largest number below the one that was sent is the limit. Ids and dates have a dash.
  const numbers = cause.replace(/^.*?: /, "").match(/(?<![\w-])\d{4,}(?![\w-])/g) ?? [];
  return lowerOutput(Math.max(...numbers.map(Number).filter((number) => number < outputLimit)));
}
