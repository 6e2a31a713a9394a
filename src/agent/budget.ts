import { learnedOf, type RunState } from "../memory/state.js";
import type { Model } from "../models/model.js";
import type { Limits } from "../settings/limits.js";

/** The characters that one result may have, for each token of the budget that the system prompt leaves. */
const ROOM_PER_TOKEN = 1.2;
const LONGEST_REPLY = 32_000;
/** Set aside for the reply of a model that does not say how long its replies get. */
const USUAL_REPLY = 4096;

/** How large a prompt, a result and a reply may be, by the options and the model. */
export class Budget {
  systemTokens = 1000;

  constructor(
    private readonly setup: () => { options: Limits; model: Model },
    private readonly state: () => RunState,
  ) {}

  /** The most tokens in a prompt. It leaves room in the model's window for a reply. */
  get tokens(): number {
    const reply = Math.min(this.longestReply ?? USUAL_REPLY, this.window / 4);
    const { options, model } = this.setup();
    const { ceiling = Number.POSITIVE_INFINITY } = learnedOf(this.state(), model.id);
    return Math.floor(Math.min(options.budget, this.window - reply, ceiling));
  }

  /** The most characters in one result or view. */
  get room(): number {
    return Math.max(1000, Math.floor((this.tokens - this.systemTokens) * ROOM_PER_TOKEN));
  }

  /** The most tokens in the reply to a prompt of this size, if there is a limit. */
  replyTo(promptTokens: number): number | undefined {
    return this.longestReply && Math.min(this.longestReply, this.window - promptTokens);
  }

  private get window(): number {
    return this.setup().model.info?.contextWindow ?? Number.POSITIVE_INFINITY;
  }

  private get longestReply(): number | undefined {
    const { options, model } = this.setup();
    const most = model.info?.maxOutputTokens;
    return most ? Math.min(most, options.maxOutputTokens ?? LONGEST_REPLY) : options.maxOutputTokens;
  }
}
