import type { AgentContext } from "../toolkit/tool.js";

/** Judges an answer before it ends the run. To give up, it calls `agent.stop` as well as giving feedback. */
export interface Reviewer {
  /** What an answer must be like, for the system prompt. */
  readonly instructions?: string;
  /** Undefined accepts the answer as it is. */
  review(answer: string, context: ReviewContext): Review | undefined | Promise<Review | undefined>;
}

/** Sends the model back to work with feedback, which it sees whole, or accepts the answer in another form. */
export type Review = { feedback: string } | { answer: string };

export interface ReviewContext extends AgentContext {
  signal: AbortSignal;
  /** How often this reviewer has sent the model back since the run began or the user last spoke. */
  rejections: number;
  /** The answer has ended a run before, and the model has done nothing since. */
  again?: boolean;
}
