import { unlessAborted } from "../async/watchdog.js";
import { messageOf, UsageError } from "../errors.js";
import { type Composition, composePrompt, type Prompt } from "../memory/compose.js";
import { withNewsRead } from "../memory/state.js";
import { describeTool, fitInstructions, systemPrompt } from "../memory/system.js";
import { estimateTokens, nextCorrection, TokenCounter } from "../memory/tokens.js";
import type { View } from "../memory/view.js";
import { wording } from "../memory/wording.js";
import { ModelError, type ModelRequest } from "../models/model.js";
import { cutMiddle, oneLine } from "../text/shorten.js";
import type { AnyTool } from "../toolkit/tool.js";
import { nativeTool } from "../toolkit/tool-arguments.js";
import type { ToolEntry } from "../toolkit/tool-entry.js";
import type { Runtime } from "./runtime.js";

/** A status is sent uncached at every step, so a longer one is cheaper as a view. */
const LONGEST_STATUS = 240;
/** The characters that one result may have, for each token of the budget that the system prompt leaves. */
const ROOM_PER_TOKEN = 1.2;
const LONGEST_REPLY = 32_000;
/** Set aside for the reply of a model that does not say how long its replies get. */
const USUAL_REPLY = 4096;

/** Turns the run's state and its tools into the next prompt. */
export class Prompter {
  private readonly tokens = new TokenCounter();
  /** Set when the provider refuses a prompt that we took to fit. */
  private ceiling = Number.POSITIVE_INFINITY;
  private systemTokens = 1000;
  private listable: Set<string> | undefined;
  private fitted = { whole: "", budget: 0, text: "" };

  constructor(private readonly runtime: Runtime) {}

  /** The budget, lowered to leave room in the model's window for a reply. */
  get budget(): number {
    const { options, model } = this.runtime.setup;
    const window = model.info?.contextWindow ?? Number.POSITIVE_INFINITY;
    const reply = Math.min(this.longestReply ?? USUAL_REPLY, window / 4);
    return Math.floor(Math.min(options.budget, window - reply, this.ceiling));
  }

  get room(): number {
    return Math.max(1000, Math.floor((this.budget - this.systemTokens) * ROOM_PER_TOKEN));
  }

  get canRecall(): boolean {
    return this.runtime.tools.offers("recall");
  }

  /** The next prompt, with no change to the run. */
  async preview(): Promise<Prompt> {
    return (await this.compose()).prompt;
  }

  /** The next prompt. From here on, the run takes the model to have seen it. */
  async next(signal: AbortSignal): Promise<Prompt> {
    const { runtime } = this;
    const { prompt, memory, changes, closed, foldedFrom, views, newsRead } = await unlessAborted(
      this.compose(),
      signal,
    );
    const { begun, news } = runtime.state;
    runtime.state = { ...runtime.state, memory, news: news.slice(newsRead), begun: true };
    for (const view of views) (closed.includes(view) ? view.close : view.shown)?.();
    if (changes) runtime.record({ type: "seen", step: runtime.state.step, text: changes });
    if (foldedFrom !== undefined) runtime.emit({ type: "fold", before: foldedFrom, after: prompt.tokens });
    if (!begun) runtime.save();
    return prompt;
  }

  /** A smaller prompt than the one that the provider refused. Later prompts stay as small. */
  async shrink(refused: Prompt, refusal: ModelError, signal: AbortSignal): Promise<Prompt> {
    const { ceiling } = this;
    this.ceiling = refused.tokens * 0.75;
    try {
      return await this.next(signal);
    } catch (error) {
      this.ceiling = ceiling;
      if (!(error instanceof UsageError)) throw error;
      throw new ModelError("fatal", `${refusal.message} It cannot be made smaller. Use a model with a larger window.`);
    }
  }

  /** Learns from the provider's count of a prompt's tokens. */
  correct(prompt: Prompt, reported: number): void {
    const { runtime } = this;
    const factor = nextCorrection(this.correction, prompt.tokens, reported);
    runtime.state = { ...runtime.state, tokenScale: { model: runtime.setup.model.id, factor } };
  }

  /** What was learned of one model does not hold for the next. */
  forgetModel(): void {
    this.ceiling = Number.POSITIVE_INFINITY;
  }

  requestFor({ system, blocks, tools, tokens }: Prompt): ModelRequest {
    const { options, model } = this.runtime.setup;
    const left = (model.info?.contextWindow ?? Number.POSITIVE_INFINITY) - tokens;
    const maxOutputTokens = this.longestReply && Math.min(this.longestReply, left);
    return { system, blocks, tools, maxOutputTokens, effort: options.effort };
  }

  private get correction(): number {
    const { state, setup } = this.runtime;
    return state.tokenScale && state.tokenScale.model === setup.model.id ? state.tokenScale.factor : 1;
  }

  private get instructions(): string {
    const { budget } = this;
    const whole = this.runtime.setup.options.instructions ?? "";
    if (whole !== this.fitted.whole || budget !== this.fitted.budget) {
      this.fitted = { whole, budget, text: fitInstructions(whole, budget) };
    }
    return this.fitted.text;
  }

  private get longestReply(): number | undefined {
    const { options, model } = this.runtime.setup;
    const most = model.info?.maxOutputTokens;
    return most ? Math.min(most, options.maxOutputTokens ?? LONGEST_REPLY) : options.maxOutputTokens;
  }

  private async compose(): Promise<Composition & { views: View[]; newsRead: number }> {
    const { tools, setup } = this.runtime;
    const offered = await tools.offered();
    const native = setup.options.nativeTools === true;
    const system = this.system(native ? [] : offered.flatMap((box) => (tools.isDescribed(box.entry) ? box.tools : [])));
    this.systemTokens = estimateTokens(system);

    const views = offered.flatMap(({ entry, guide, tools }) => this.guideView(entry, guide, native ? [] : tools));
    const statuses: string[] = [];
    for (const { entry, tools } of offered) {
      for (const tool of tools) {
        const shown = await this.stateOf(tool, entry);
        views.push(...shown.views);
        if (shown.status) statuses.push(shown.status);
      }
    }
    const { step, directive, memory } = withNewsRead(this.runtime.state);
    this.tokens.nextPrompt(this.correction);
    const composition = composePrompt({
      system,
      tools: native ? offered.flatMap((box) => box.tools.map(nativeTool)) : undefined,
      directive,
      memory,
      views,
      statuses,
      step: step + 1,
      budget: this.budget,
      prices: setup.model.info?.prices,
      canRecall: this.canRecall,
      tokens: this.tokens,
    });
    return { ...composition, views, newsRead: this.runtime.state.news.length };
  }

  /** Entries that were added after the first step are left unlisted, so that the cached prefix holds. */
  private system(described: readonly AnyTool[]): string {
    const { tools, setup } = this.runtime;
    if (!this.listable || this.runtime.state.step === 0)
      this.listable = new Set(tools.list().map(({ entry }) => entry.name));
    return systemPrompt({
      tools: described.map(descriptionOf),
      onDemand: tools.onOffer().filter((entry) => !tools.isDescribed(entry) && this.listable?.has(entry.name)),
      canLoad: tools.offers("load_tool"),
      native: setup.options.nativeTools === true,
      root: setup.workspace.root,
      instructions: this.instructions,
    });
  }

  /** A tool that loads on demand is described in a view, so that the cached prefix holds. */
  private guideView({ name, usageGuide }: ToolEntry, guide: string | undefined, tools: readonly AnyTool[]): View[] {
    const { inUse } = this.runtime.tools;
    const usedAt = inUse.get(name);
    const text = [...tools.map(descriptionOf).map(describeTool), guide, usageGuide].filter(Boolean).join("\n");
    if (typeof usedAt !== "number" || !text) return [];
    return [
      { id: `guide ${name}`, title: wording("guide", { name }), text, usedAt, close: () => inUse.set(name, null) },
    ];
  }

  private async stateOf(tool: AnyTool, entry: ToolEntry): Promise<{ views: View[]; status?: string }> {
    const { name } = tool;
    try {
      const own = (await tool.views?.(this.runtime.contextFor(entry.name, name))) ?? [];
      const views = own.map((view) => this.seeable({ ...view, id: `${name}:${view.id}` }));
      const status = (tool.statusPrompt ?? "").trim();
      if (status.length <= LONGEST_STATUS) return { views, status };
      const text = cutMiddle(status, this.room, () => wording("status_cut"));
      return { views: [...views, { id: `status ${name}`, title: wording("long_status", { name }), text, usedAt: 0 }] };
    } catch (error) {
      const status = wording("broken_status", { name, problem: oneLine(messageOf(error), 200) });
      this.runtime.warn(status);
      return { views: [], status };
    }
  }

  private seeable(view: View): View {
    if (!view.image || this.runtime.setup.model.info?.images !== false) return view;
    return { ...view, image: undefined, title: `${view.title} ${wording("image_unseen")}` };
  }
}

function descriptionOf({ systemDescription, stopping }: AnyTool): { description: string; stopping: boolean } {
  return { description: systemDescription, stopping };
}
