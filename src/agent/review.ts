import { unlessAborted } from "../async/watchdog.js";
import type { Reviewer } from "../calls/reviewer.js";
import { messageOf } from "../errors.js";
import { isAnswer, type Step } from "../memory/step.js";
import { correction } from "../text/corrections.js";
import type { AgentContext } from "../toolkit/tool.js";

/** How long a reviewer has to end what it started, once it is told to stop. */
const GRACE_MS = 1500;

/** Puts each answer before the reviewers, in order. One that is sent back is no answer: its step gets a correction. */
export class Reviews {
  private rejections: number[] = [];

  constructor(
    private readonly reviewers: () => readonly Reviewer[],
    private readonly context: () => AgentContext,
  ) {}

  reset(): void {
    this.rejections = [];
  }

  async apply(step: Step, signal: AbortSignal, again = false): Promise<Step> {
    if (!isAnswer(step)) return step;
    const context = this.context();
    let answer = step.remark;
    try {
      for (const [index, reviewer] of this.reviewers().entries()) {
        const rejections = this.rejections[index] ?? 0;
        const reviewing = Promise.resolve(reviewer.review(answer, { ...context, signal, rejections, again }));
        const review = await unlessAborted(reviewing, signal, GRACE_MS);
        signal.throwIfAborted();
        if (review && "feedback" in review) {
          this.rejections[index] = rejections + 1;
          return { ...step, corrections: [review.feedback] };
        }
        answer = review?.answer ?? answer;
      }
    } catch (error) {
      if (!signal.aborted) context.agent.stop(`The answer could not be reviewed: ${messageOf(error)}`);
      return { ...step, corrections: [correction("unreviewed")] };
    }
    this.reset();
    return { ...step, remark: answer };
  }
}
