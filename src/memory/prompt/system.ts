import markdown from "../../../prompts/system.md";
import { phrases } from "../../text/phrases.js";
import { cutMiddle, lengthWithin, oneLine } from "../../text/shorten.js";
import { tiktokenCount } from "../tokens/tiktoken-count.js";

const say = phrases(markdown);
const LONGEST_LIST = 1200;
/** About the size of a first prompt without instructions. */
const USUAL_BYTES = 2500;

/** `record` keeps all that was said. `state` shows only the directive, the tools' state and the last step. */
export type MemoryMode = "record" | "state";

export interface SystemParts {
  /** The described tools. Empty when the provider describes them. */
  tools: readonly { systemDescription: string; stopping: boolean; look?: boolean }[];
  onDemand: readonly { name: string; summary: string }[];
  /** Replaces the sentences that say who the model is. */
  role: string | undefined;
  memory: MemoryMode;
  canLoad: boolean;
  native: boolean;
  root: string;
  /** From `fitInstructions`. */
  instructions: string;
}

/** The system prompt. It changes only when the user changes the tools or the settings. */
export function systemPrompt(parts: SystemParts): string {
  const { role, memory, tools, onDemand, canLoad, native, root, instructions } = parts;
  const sections = [
    role?.trim() ?? say("role"),
    say("method", { memory: say(`memory_${memory}`) }),
    say(native ? "native" : "xml"),
    tools.map(describeTool).join("\n"),
    onDemand.length > 0 && say(canLoad ? "on_demand" : "on_demand_direct", { list: listOf(onDemand) }),
    say("place", { root: oneLine(root, 300), platform: process.platform }),
    instructions && say("instructions", { text: instructions }),
  ];
  return sections.filter(Boolean).join("\n\n");
}

export function describeTool({ systemDescription, stopping, look }: SystemParts["tools"][number]): string {
  return `${stopping ? (look ? "+ " : "") : "* "}${systemDescription.trim()}`;
}

function listOf(tools: SystemParts["onDemand"]): string {
  const items: string[] = [];
  let length = 0;
  for (const { name, summary } of tools) {
    const item = summary ? `${name} (${oneLine(summary, 100)})` : name;
    length += item.length;
    if (length > LONGEST_LIST) return [...items, say("unlisted", { count: tools.length - items.length })].join(", ");
    items.push(item);
  }
  return items.join(", ");
}

/** Instructions may take one byte for each token of the budget: a quarter of it as prose, and at most a third. */
export function fitInstructions(text: string, budget: number): string {
  const cut = (limit: number): string => cutMiddle(text, limit, (count) => say("instructions_cut", { count }));
  const fitted = cut(lengthWithin(text, budget));
  // Only a prompt with more bytes than the budget is worth loading the encoder for.
  if (!text || Buffer.byteLength(fitted) + USUAL_BYTES <= budget) return fitted;
  const share = budget / 3 / tiktokenCount(fitted);
  return share >= 1 ? fitted : cut(Math.floor(fitted.length * share));
}
