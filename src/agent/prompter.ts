import { unlessAborted } from "../async/watchdog.js";
import { UsageError } from "../errors.js";
import type { Emitter } from "../events/emitter.js";
import { composeWithRecord } from "../memory/prompt/compose.js";
import { composeStateOnly } from "../memory/prompt/compose-state.js";
import type { Composition, Prompt } from "../memory/prompt/layout.js";
import { fitInstructions, systemPrompt } from "../memory/prompt/system.js";
import { type Learned, learnedOf, withLearned, withPendingRead } from "../memory/state.js";
import type { Store } from "../memory/store.js";
import { estimateTokens, nextCorrection, TokenCounter } from "../memory/tokens/counter.js";
import type { View } from "../memory/view.js";
import { describeChanges } from "../memory/view-changes.js";
import { ModelError, type ModelRequest, usesNativeTools } from "../models/model.js";
import { today } from "../text/date.js";
import { wording } from "../text/wording.js";
import type { Presenter } from "../toolkit/presenter.js";
import type { Registry } from "../toolkit/registry.js";
import type { Budget } from "./budget.js";
import type { Setup } from "./setup.js";

interface PrompterParts {
  setup(): Setup;
  store: Store;
  budget: Budget;
  tools: Pick<Registry, "offered" | "offers">;
  presenter: Presenter;
  events: Pick<Emitter, "emit" | "warn">;
}

/** How long providers keep a prompt in their cache, unless the model says otherwise. */
const CACHE_SECONDS = 300;

/** Turns the run's state and its tools into the next prompt. */
export class Prompter {
  private readonly tokens = new TokenCounter();
  private fitted = { whole: "", budget: 0, text: "" };

  constructor(private readonly parts: PrompterParts) {}

  /** The next prompt, with no change to the run. */
  async preview(): Promise<Prompt> {
    return (await this.compose()).prompt;
  }

  /** The next prompt. From here on, the run takes the model to have seen it. */
  async next(signal: AbortSignal): Promise<Prompt> {
    const { store, events, setup } = this.parts;
    await setup().model.prepare?.(signal, events.warn);
    const { prompt, memory, closed, foldedFrom, ...seen } = await unlessAborted(this.compose(), signal);
    const { views, changes } = seen;
    const { sentAt, pending, step } = store.state;
    store.update({ memory, pending: pending.slice(seen.pendingRead), sentAt: Date.now() });
    for (const view of views) (closed.includes(view) ? view.close : view.shown)?.();
    if (changes) store.append({ type: "seen", step, text: changes });
    if (foldedFrom !== undefined) events.emit({ type: "fold", before: foldedFrom, after: prompt.tokens });
    if (sentAt === undefined) store.save();
    return prompt;
  }

  /** A smaller prompt than the one that the provider refused. Later prompts stay as small. */
  async shrink(refused: Prompt, refusal: ModelError, signal: AbortSignal): Promise<Prompt> {
    const { ceiling } = this.learned;
    // The refusal may have told the model its real window, which has to outlast this process too.
    this.learn({ ceiling: Math.min(refused.tokens * 0.75, this.parts.budget.tokens) });
    try {
      return await this.next(signal);
    } catch (error) {
      this.learn({ ceiling });
      if (!(error instanceof UsageError)) throw error;
      throw new ModelError("fatal", `${refusal.message} It cannot be made smaller. Use a model with a larger window.`);
    }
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

  private get instructions(): string {
    const budget = this.parts.budget.tokens;
    const whole = this.parts.setup().options.instructions ?? "";
    if (whole !== this.fitted.whole || budget !== this.fitted.budget) {
      this.fitted = { whole, budget, text: fitInstructions(whole, budget) };
      if (this.fitted.text !== whole) this.parts.events.warn(instructionsCut(whole, this.fitted.text));
    }
    return this.fitted.text;
  }

  private async compose(): Promise<Composition & { views: View[]; changes: string; pendingRead: number }> {
    const { store, budget, tools, presenter } = this.parts;
    const { options, model, workspace } = this.parts.setup();
    const offers = await tools.offered();
    const native = usesNativeTools(model, options.nativeTools);
    if (options.nativeTools && !native)
      this.parts.events.warn(
        `${model.id} cannot use native_tools: its chat template or its server has no tool calls. The prompt describes the tools instead.`,
      );
    const demands = this.parts.setup().reviewers.map(({ instructions }) => instructions);
    const instructions = [this.instructions, ...demands].filter(Boolean).join("\n\n");
    const { role, memory: mode = "record" } = options;
    const setting = { role, memory: mode, native, root: workspace.root, instructions };
    const system = systemPrompt({ ...presenter.describe(offers, native), ...setting });
    budget.systemTokens = estimateTokens(system);

    const shown = await presenter.state(offers, native);
    const views = model.info?.images === false ? shown.views.map(withoutImage) : shown.views;
    const { step, directive, memory, sentAt } = withPendingRead(store.state);
    const changes = describeChanges(memory.shown, views);
    const idleSeconds = (Date.now() - (sentAt ?? Date.now())) / 1000;
    this.tokens.nextPrompt(this.learned.tokenScale ?? 1);
    const input = {
      system,
      tools: native ? presenter.nativeTools(offers) : undefined,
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
    const composition = mode === "state" ? composeStateOnly(input) : composeWithRecord(input, changes);
    return { ...composition, views, changes, pendingRead: store.state.pending.length };
  }
}

function instructionsCut(whole: string, fitted: string): string {
  const percent = Math.floor((100 * fitted.length) / whole.length);
  return `The instructions are too long for the budget: the model sees ${percent}% of them, from the start and the end. Shorten them, or raise --budget.`;
}

function withoutImage(view: View): View {
  return view.image ? { ...view, image: undefined, title: `${view.title} ${wording("image_unseen")}` } : view;
}
