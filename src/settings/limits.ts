export interface Limits {
  /** The most tokens in a request. Lowered to fit the model. */
  budget: number;
  /** For each call to `run()`. */
  maxSteps: number;
  /** Dollars, for each call to `run()`, sub-agents included. */
  maxCost: number;
  /** The most tokens in a reply. Default: the model's own, up to 32,000. */
  maxOutputTokens: number | undefined;
  maxRetries: number;
  /** The wait before the first retry. It doubles each time. */
  retryDelayMs: number;
  firstTokenTimeoutMs: number;
  idleTimeoutMs: number;
}

export const DEFAULT_LIMITS: Limits = {
  budget: 96_000,
  maxSteps: Number.POSITIVE_INFINITY,
  maxCost: Number.POSITIVE_INFINITY,
  maxOutputTokens: undefined,
  maxRetries: 5,
  retryDelayMs: 500,
  firstTokenTimeoutMs: 300_000,
  idleTimeoutMs: 120_000,
};
