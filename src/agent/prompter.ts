import { unlessAborted } from "../async/watchdog.js";
import { UsageError } from "../errors.js";
import type { Emitter } from "../events/emitter.js";
import type { Passage } from "../memory/memory.js";
import { composeWithRecord } from "../memory/prompt/compose.js";
import { composeStateOnly } from "../memory/prompt/compose-state.js";
import type { Composition, Prompt } from "../memory/prompt/layout.js";
import { type Learned, learnedOf, type RunState, withLearned, withPendingRead } from "../memory/state.js";
import type { Store } from "../memory/store.js";
import { nextCorrection, TokenCounter } from "../memory/tokens/counter.js";
import type { View } from "../memory/view.js";
import { describeChanges } from "../memory/view-changes.js";
import { ModelError, type ModelRequest } from "../models/model.js";
import { today } from "../text/date.js";
import { wording } from "../text/wording.js";
import type { Presenter } from "../toolkit/presenter.js";
import type { Registry } from "../toolkit/registry.js";
import type { Budget } from "./budget.js";
import type { Preamble } from "./preamble.js";
import type { Setup } from "./setup.js";

interface PrompterParts {
  setup(): Setup;
  store: Store;
  budget: Budget;
  tools: Pick<Registry, "offered" | "offers">;
  preamble: Preamble;
  presenter: Pick<Presenter, "state">;
  events: Pick<Emitter, "emit" | "warn">;
}

/** How long providers keep a prompt in their cache, unless the model says otherwise. */
const CACHE_SECONDS = 300;

/** Turns the run's state and its tools into the next prompt. */
export class Prompter {
  private tokens = new TokenCounter();
  /** The run as it was before this step's first refusal, and the messages that prompts have taken in since. */
  private unshrunk: { state: RunState; read: Passage[] } | undefined;

  constructor(private readonly parts: PrompterParts) {}

  /** The next prompt, with no change to the run. */
  async preview(): Promise<Prompt> {
    return (await this.compose()).prompt;
  }

  /** A step's prompt. From here on, the run takes the model to have seen it. */
  next(signal: AbortSignal): Promise<Prompt> {
    this.unshrunk = undefined;
    return this.again(signal);
  }

  /** The same step's prompt, as things stand now. */
  async again(signal: AbortSignal): Promise<Prompt> {
    const { store, events, setup } = this.parts;
    await setup().model.prepare?.(signal, events.warn);
    const { prompt, memory, closed, foldedFrom, ...seen } = await unlessAborted(this.compose(), signal);
    const { views, changes } = seen;
    const { sentAt, pending, step } = store.state;
    this.unshrunk?.read.push(...pending.slice(0, seen.pendingRead));
    store.update({ memory, pending: pending.slice(seen.pendingRead), sentAt: Date.now() });
    for (const view of views) (closed.includes(view) ? view.close : view.shown)?.();
    if (changes) store.append({ type: "seen", step, text: changes });
    if (foldedFrom !== undefined) events.emit({ type: "fold", before: foldedFrom, after: prompt.tokens });
    if (sentAt === undefined) store.save();
    return prompt;
  }

  /** A smaller prompt than the one that the provider refused. Later prompts stay as small. */
  async shrink(refused: Prompt, refusal: ModelError, signal: AbortSignal): Promise<Prompt> {
    this.unshrunk ??= { state: this.parts.store.state, read: [] };
    // The refusal may have told the model its real window, which has to outlast this process too.
    this.learn({ ceiling: Math.min(refused.tokens * 0.75, this.parts.budget.tokens) });
    try {
      return await this.again(signal);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      throw new ModelError("fatal", `${refusal.message} It cannot be made smaller. Use a model with a larger window.`);
    }
  }

  /** When no smaller prompt got a reply either, the run gets back what they left out: another model may take it. */
  undoShrinking(): void {
    if (!this.unshrunk) return;
    const { store } = this.parts;
    const { state, read } = this.unshrunk;
    const pending = [...read, ...store.state.pending];
    store.commit({ ...store.state, memory: state.memory, learned: state.learned, pending });
  }

  /** The next prompt does not follow from the last, so the provider's count of that one says nothing of it. */
  forgetLastPrompt(): void {
    this.tokens = new TokenCounter();
    this.unshrunk = undefined;
  }

  /** Learns from the provider's count of a prompt's tokens. */
  correct(prompt: Prompt, reported: number): void {
    this.learn({ tokenScale: nextCorrection(this.learned.tokenScale ?? 1, prompt.tokens, reported) });
    if (this.parts.setup().options.memory !== "state") this.tokens.reported(reported);
  }

  requestFor({ system, blocks, tools, tokens }: Prompt): ModelRequest {
    const { budget, setup } = this.parts;
    return { system, blocks, tools, maxOutputTokens: budget.replyTo(tokens), effort: setup().options.effort };
  }

  private get learned(): Learned {
    return learnedOf(this.parts.store.state, this.parts.setup().model.id);
  }

  private learn(learned: Learned): void {
    const { store, setup } = this.parts;
    store.update(withLearned(store.state, setup().model.id, learned));
  }

  private async compose(): Promise<Composition & { views: View[]; changes: string; pendingRead: number }> {
    const { store, budget, tools, preamble, presenter } = this.parts;
    const { options, model } = this.parts.setup();
    const offers = await tools.offered();
    const head = preamble.compose(offers);
    const shown = await presenter.state(offers, head.tools !== undefined);
    const views = model.info?.images === false ? shown.views.map(withoutImage) : shown.views;
    const { step, directive, memory, sentAt } = withPendingRead(store.state);
    const changes = describeChanges(memory.shown, views);
    const idleSeconds = (Date.now() - (sentAt ?? Date.now())) / 1000;
    this.tokens.nextPrompt(this.learned.tokenScale ?? 1);
    const input = {
      ...head,
      directive,
      memory,
      views,
      statuses: shown.statuses,
      step: step + 1,
      budget: budget.tokens,
      prices: model.info?.prices,
      canRecall: tools.offers("recall"),
      tokens: this.tokens,
      cacheExpired: idleSeconds > (model.info?.cacheSeconds ?? CACHE_SECONDS),
      today: today(),
    };
    const composition = options.memory === "state" ? composeStateOnly(input) : composeWithRecord(input, changes);
    return { ...composition, views, changes, pendingRead: store.state.pending.length };
  }
}

function withoutImage(view: View): View {
  return view.image ? { ...view, image: undefined, title: `${view.title} ${wording("image_unseen")}` } : view;
}
