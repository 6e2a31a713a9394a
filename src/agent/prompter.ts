import { unlessAborted } from "../async/watchdog.js";
import { UsageError } from "../errors.js";
import type { Emitter } from "../events/emitter.js";
import { type Composition, composePrompt, type Prompt } from "../memory/compose.js";
import { withNewsRead } from "../memory/state.js";
import type { Store } from "../memory/store.js";
import { fitInstructions, systemPrompt } from "../memory/system.js";
import { estimateTokens, nextCorrection, TokenCounter } from "../memory/tokens.js";
import type { View } from "../memory/view.js";
import { wording } from "../memory/wording.js";
import { ModelError, type ModelRequest } from "../models/model.js";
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
    const { prompt, memory, changes, closed, foldedFrom, views, newsRead } = await unlessAborted(
      this.compose(),
      signal,
    );
    const { begun, news, step } = store.state;
    store.update({ memory, news: news.slice(newsRead), begun: true });
    for (const view of views) (closed.includes(view) ? view.close : view.shown)?.();
    if (changes) store.append({ type: "seen", step, text: changes });
    if (foldedFrom !== undefined) events.emit({ type: "fold", before: foldedFrom, after: prompt.tokens });
    if (!begun) store.save();
    return prompt;
  }

  /** A smaller prompt than the one that the provider refused. Later prompts stay as small. */
  async shrink(refused: Prompt, refusal: ModelError, signal: AbortSignal): Promise<Prompt> {
    const { budget } = this.parts;
    const { ceiling } = budget;
    budget.ceiling = refused.tokens * 0.75;
    try {
      return await this.next(signal);
    } catch (error) {
      budget.ceiling = ceiling;
      if (!(error instanceof UsageError)) throw error;
      throw new ModelError("fatal", `${refusal.message} It cannot be made smaller. Use a model with a larger window.`);
    }
  }

  /** Learns from the provider's count of a prompt's tokens. */
  correct(prompt: Prompt, reported: number): void {
    const factor = nextCorrection(this.correction, prompt.tokens, reported);
    this.parts.store.update({ tokenScale: { model: this.parts.setup().model.id, factor } });
  }

  requestFor({ system, blocks, tools, tokens }: Prompt): ModelRequest {
    const { budget, setup } = this.parts;
    return { system, blocks, tools, maxOutputTokens: budget.replyTo(tokens), effort: setup().options.effort };
  }

  private get correction(): number {
    const { tokenScale } = this.parts.store.state;
    return tokenScale && tokenScale.model === this.parts.setup().model.id ? tokenScale.factor : 1;
  }

  private get instructions(): string {
    const budget = this.parts.budget.tokens;
    const whole = this.parts.setup().options.instructions ?? "";
    if (whole !== this.fitted.whole || budget !== this.fitted.budget) {
      this.fitted = { whole, budget, text: fitInstructions(whole, budget) };
    }
    return this.fitted.text;
  }

  private async compose(): Promise<Composition & { views: View[]; newsRead: number }> {
    const { store, budget, tools, presenter } = this.parts;
    const { options, model, workspace } = this.parts.setup();
    const offers = await tools.offered();
    const native = model.info?.nativeTools ?? options.nativeTools === true;
    if (options.nativeTools && !native)
      this.parts.events.warn(
        `${model.id} cannot use native_tools: its chat template or its server has no tool calls. The prompt describes the tools instead.`,
      );
    const demands = this.parts.setup().reviewers.map(({ instructions }) => instructions);
    const instructions = [this.instructions, ...demands].filter(Boolean).join("\n\n");
    const system = systemPrompt({ ...presenter.describe(offers, native), native, root: workspace.root, instructions });
    budget.systemTokens = estimateTokens(system);

    const shown = await presenter.state(offers, native);
    const views = model.info?.images === false ? shown.views.map(withoutImage) : shown.views;
    const { step, directive, memory } = withNewsRead(store.state);
    this.tokens.nextPrompt(this.correction);
    const composition = composePrompt({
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
    });
    return { ...composition, views, newsRead: store.state.news.length };
  }
}

function withoutImage(view: View): View {
  return view.image ? { ...view, image: undefined, title: `${view.title} ${wording("image_unseen")}` } : view;
}
