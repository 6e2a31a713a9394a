import { UsageError } from "../errors.js";
import type { Block, NativeTool } from "../models/model.js";
import { type Directive, renderDirective } from "./directive.js";
import { fold } from "./fold.js";
import { type FoldContext, weighFold } from "./fold-timing.js";
import type { Memory } from "./memory.js";
import { IMAGE_TOKENS } from "./tokens.js";
import type { View } from "./view.js";
import { asShown, describeChanges } from "./view-changes.js";
import { wording } from "./wording.js";

export interface PromptInput extends FoldContext {
  system: string;
  tools: NativeTool[] | undefined;
  directive: Directive;
  memory: Memory;
  /** Short enough to send uncached at every step. */
  statuses: readonly string[];
  budget: number;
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
  /** The view changes that the prompt is the first to show. */
  changes: string;
  closed: View[];
  /** The size before folding, when it folded. */
  foldedFrom?: number;
}

/** The least room in which a model can see a result and act on it. */
const LEAST_ROOM = 500;
/** For the roles and separators that providers add. */
const FRAMING_TOKENS = 16;
/** Bytes of earlier requests and the last answer for each token of the budget: about an eighth of it. */
const EARLIER_SHARE = 0.45;

export function composePrompt(input: PromptInput): Composition {
  const { views, budget, tokens } = input;
  const changes = describeChanges(input.memory.shown, views);
  const recent = changes ? [...input.memory.recent, { text: changes }] : input.memory.recent;
  const grown: Memory = { ...input.memory, recent, shown: asShown(views, input.memory.shown) };
  const directive = renderDirective(input.directive, budget * EARLIER_SHARE, input.canRecall);

  const sections = layOut(input, directive, grown);
  tokens.prepare(() => bytesIn(input, sections), budget);
  const prompt = assemble(input, sections);
  const { rent, due } = weighFold(grown, [input.memory.recent.at(-1)?.text ?? "", changes], input);
  if (!due && prompt.tokens <= budget) return { prompt, memory: { ...grown, rent }, changes, closed: [] };

  const fixed = prompt.parts.filter(({ name }) => /system|directive|status/.test(name));
  const fixedTokens = fixed.reduce((sum, part) => sum + part.tokens, 0);
  for (let room = budget - fixedTokens - 100; room >= LEAST_ROOM; room *= 0.85) {
    const { memory, closed } = fold(grown, input, room);
    const folded = layOut(input, directive, memory);
    tokens.prepare(() => bytesIn(input, folded), budget);
    const smaller = assemble(input, folded);
    if (smaller.tokens <= budget) return { prompt: smaller, memory, changes, closed, foldedFrom: prompt.tokens };
  }
  const sizes = fixed.map((part) => `${part.name} ${part.tokens}`).join(", ");
  throw new UsageError(
    `The request does not fit a budget of ${budget} tokens (${sizes}, and room to work). ` +
      "Raise --budget, or put the long part in a file and name that file.",
  );
}

type Sections = Record<"directive" | "open" | "ledger" | "recent" | "status", Block[]>;

/** From stable to volatile. The cache marks fall after the directive, the shelf and the newest passage. */
function layOut({ views, statuses, step, canRecall }: PromptInput, directive: string, memory: Memory): Sections {
  const images = views.flatMap(({ id, image }): Block[] =>
    image && id in memory.shown ? [{ type: "image", ...image }] : [],
  );
  const recent = memory.recent.map(({ text }, index) => (index === 0 ? `${wording("recent")}\n\n${text}` : text));
  const status = statuses.length > 0 ? `${wording("status")}\n${statuses.join("\n")}\n\n` : "";
  return {
    directive: textBlocks([directive], true),
    open: [...images, ...textBlocks([memory.shelf && `${wording("shelf")}\n\n${memory.shelf}`], true)],
    ledger: textBlocks([renderLedger(memory, canRecall)], false),
    recent: textBlocks(recent, true),
    status: textBlocks([status + wording("next", { step })], false),
  };
}

function textBlocks(texts: string[], markLast: boolean): Block[] {
  return texts
    .filter(Boolean)
    .map((text, index, all) => ({ type: "text", text, ...(markLast && index === all.length - 1 && { cache: true }) }));
}

function renderLedger({ ledger, unlisted }: Memory, canRecall: boolean): string {
  if (ledger.length === 0 && unlisted === 0) return "";
  const hint = (key: string): string => (canRecall ? ` ${wording(key)}` : "");
  const dropped = unlisted > 0 ? [wording("ledger_dropped", { step: unlisted, hint: hint("search_hint") })] : [];
  const lines = [wording("ledger", { hint: hint("ledger_hint") }), ...dropped, ...ledger.map(({ text }) => text)];
  return `${lines.join("\n")}\n\n`;
}

function assemble(input: PromptInput, sections: Sections): Prompt {
  const { system, tools, budget, tokens } = input;
  const parts = [
    { name: "system", tokens: tokens.count(preamble(input)) + FRAMING_TOKENS },
    ...Object.entries(sections).map(([name, blocks]) => ({
      name,
      tokens: sizeOf(blocks, (text) => tokens.count(text)),
    })),
  ];
  const total = parts.reduce((sum, part) => sum + part.tokens, 0);
  return { system, blocks: Object.values(sections).flat(), ...(tools && { tools }), tokens: total, budget, parts };
}

function bytesIn(input: PromptInput, sections: Sections): number {
  return (
    Buffer.byteLength(preamble(input)) + FRAMING_TOKENS + sizeOf(Object.values(sections).flat(), Buffer.byteLength)
  );
}

function preamble({ system, tools }: PromptInput): string {
  return tools ? system + JSON.stringify(tools) : system;
}

function sizeOf(blocks: Block[], measure: (text: string) => number): number {
  return blocks.reduce((sum, block) => sum + (block.type === "text" ? measure(block.text) : IMAGE_TOKENS), 0);
}
