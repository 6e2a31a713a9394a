import { UsageError } from "../../errors.js";
import type { Block, NativeTool } from "../../models/model.js";
import { wording } from "../../text/wording.js";
import type { Directive } from "../directive.js";
import type { FoldContext } from "../fold/timing.js";
import type { Memory } from "../memory.js";
import { IMAGE_TOKENS } from "../tokens/counter.js";
import type { View } from "../view.js";

export interface PromptInput extends FoldContext {
  system: string;
  tools: NativeTool[] | undefined;
  directive: Directive;
  memory: Memory;
  /** Short enough to send uncached at every step. */
  statuses: readonly string[];
  budget: number;
  /** YYYY-MM-DD. */
  today: string;
}

export interface Prompt {
  system: string;
  blocks: Block[];
  tools?: NativeTool[];
  tokens: number;
  budget: number;
  parts: { name: string; tokens: number }[];
}

/** A prompt, and what must be done if it is sent. Composing changes nothing, so a prompt can be previewed. */
export interface Composition {
  prompt: Prompt;
  memory: Memory;
  closed: View[];
  /** The size before folding, when it folded. */
  foldedFrom?: number;
}

/** The user message's parts by name, from stable to volatile. */
export type Sections = Record<string, Block[]>;

/** The least room in which a model can see a result and act on it. */
const LEAST_ROOM = 500;
/** For the roles and separators that providers add. */
const FRAMING_TOKENS = 16;

/** A section that ends in a cache mark. */
export function cached(texts: readonly string[]): Block[] {
  return texts
    .filter(Boolean)
    .map((text, index, all) => ({ type: "text", text, ...(index === all.length - 1 && { cache: true }) }));
}

export function images({ views }: PromptInput, { shown }: Memory): Block[] {
  return views.flatMap(({ id, image }): Block[] => (image && id in shown ? [{ type: "image", ...image }] : []));
}

/** `lead` goes just before the call to write the next step. */
export function statusSection({ statuses, step }: PromptInput, lead: string): Block[] {
  const status = statuses.length > 0 ? `${wording("status")}\n${statuses.join("\n")}\n\n` : "";
  return [{ type: "text", text: status + lead + wording("next", { step }) }];
}

export function dateLine(today: string): string {
  return `${wording("today", { today })}\n`;
}

export function toPrompt(input: PromptInput, sections: Sections): Prompt {
  const { system, tools, budget, tokens } = input;
  const preamble = tools ? system + JSON.stringify(tools) : system;
  const blocks = Object.values(sections).flat();
  tokens.prepare(() => Buffer.byteLength(preamble) + FRAMING_TOKENS + sizeOf(blocks, Buffer.byteLength), budget);
  const parts = [
    { name: "system", tokens: tokens.count(preamble) + FRAMING_TOKENS },
    ...Object.entries(sections).map(([name, own]) => ({ name, tokens: sizeOf(own, (text) => tokens.count(text)) })),
  ];
  const total = parts.reduce((sum, part) => sum + part.tokens, 0);
  return { system, blocks, ...(tools && { tools }), tokens: total, budget, parts };
}

/** Gives `compose` the room that the `fixed` sections leave, and less each time, until its prompt fits the budget. */
export function withinBudget(input: PromptInput, fixed: Sections, compose: (room: number) => Composition): Composition {
  const { budget, directive } = input;
  const least = toPrompt(input, fixed);
  for (let room = budget - least.tokens - 100; room >= LEAST_ROOM; room *= 0.85) {
    const composition = compose(room);
    if (composition.prompt.tokens <= budget) return composition;
  }
  const sizes = `system ${least.parts[0]?.tokens}, request ${input.tokens.count(directive.current)}`;
  throw new UsageError(
    `The request does not fit a budget of ${budget} tokens (${sizes}, and room to work). ` +
      "Raise --budget, or put the long part in a file and name that file.",
  );
}

function sizeOf(blocks: Block[], measure: (text: string) => number): number {
  return blocks.reduce((sum, block) => sum + (block.type === "text" ? measure(block.text) : IMAGE_TOKENS), 0);
}
