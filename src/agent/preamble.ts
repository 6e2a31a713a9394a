import { fitInstructions, systemPrompt } from "../memory/prompt/system.js";
import { estimateTokens } from "../memory/tokens/counter.js";
import { type NativeTool, usesNativeTools } from "../models/model.js";
import type { Offer } from "../toolkit/offer.js";
import type { Presenter } from "../toolkit/presenter.js";
import type { Budget } from "./budget.js";
import type { Setup } from "./setup.js";

interface PreambleParts {
  setup(): Setup;
  budget: Pick<Budget, "tokens" | "systemTokens">;
  presenter: Pick<Presenter, "describe" | "nativeTools">;
  warn(text: string): void;
}

/** Makes what a request holds before its message: the system prompt, and the tools if the provider describes them. */
export class Preamble {
  private fitted = { whole: "", budget: 0, text: "" };

  constructor(private readonly parts: PreambleParts) {}

  /** Also tells the budget how much of it the system prompt takes. */
  compose(offers: readonly Offer[]): { system: string; tools: NativeTool[] | undefined } {
    const { setup, budget, presenter } = this.parts;
    const { options, workspace, reviewers } = setup();
    const { role, memory = "record" } = options;
    const native = this.useNativeTools();
    const demands = reviewers.map(({ instructions }) => instructions);
    const instructions = [this.fittedInstructions(), ...demands].filter(Boolean).join("\n\n");
    const setting = { role, memory, native, root: workspace.root, instructions };
    const system = systemPrompt({ ...presenter.describe(offers, native), ...setting });
    budget.systemTokens = estimateTokens(system);
    return { system, tools: native ? presenter.nativeTools(offers) : undefined };
  }

  private useNativeTools(): boolean {
    const { options, model } = this.parts.setup();
    const native = usesNativeTools(model, options.nativeTools);
    if (options.nativeTools && !native) {
      this.parts.warn(
        `${model.id} cannot use native_tools: its chat template or its server has no tool calls. The prompt describes the tools instead.`,
      );
    }
    return native;
  }

  private fittedInstructions(): string {
    const budget = this.parts.budget.tokens;
    const whole = this.parts.setup().options.instructions ?? "";
    if (whole !== this.fitted.whole || budget !== this.fitted.budget) {
      this.fitted = { whole, budget, text: fitInstructions(whole, budget) };
      if (this.fitted.text !== whole) this.parts.warn(instructionsCut(whole, this.fitted.text));
    }
    return this.fitted.text;
  }
}

function instructionsCut(whole: string, fitted: string): string {
  const percent = Math.floor((100 * fitted.length) / whole.length);
  return `The instructions are too long for the budget: the model sees ${percent}% of them, from the start and the end. Shorten them, or raise --budget.`;
}
