import markdown from "../../prompts/system.md";
import { cutMiddle, oneLine, phrases } from "./words.js";

const say = phrases(markdown);
const LONGEST_LIST = 1200;

export interface SystemParts {
  /** The described tools. Empty when the provider describes them. */
  tools: readonly { description: string; stopping: boolean }[];
  onDemand: readonly { name: string; summary: string }[];
  canLoad: boolean;
  native: boolean;
  root: string;
  instructions: string;
  budget: number;
}

/** The system prompt. It changes only when the user changes the tools or the settings. */
export function systemPrompt({ tools, onDemand, canLoad, native, root, instructions, budget }: SystemParts): string {
  const sections = [
    say("role"),
    say(native ? "native" : "xml"),
    tools.map(describeTool).join("\n"),
    onDemand.length > 0 && say(canLoad ? "on_demand" : "on_demand_direct", { list: listOf(onDemand) }),
    say("place", { root: oneLine(root, 300), platform: process.platform }),
    instructions && say("instructions", { text: withinShare(instructions, budget) }),
  ];
  return sections.filter(Boolean).join("\n\n");
}

export function describeTool({ description, stopping }: SystemParts["tools"][number]): string {
  return `${stopping ? "" : "* "}${description.trim()}`;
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

/** Instructions may take about a quarter of the budget: one byte for each of its tokens. */
function withinShare(text: string, budget: number): string {
  const limit = Math.floor((budget * text.length) / Buffer.byteLength(text));
  return cutMiddle(text, limit, (count) => say("instructions_cut", { count }));
}
