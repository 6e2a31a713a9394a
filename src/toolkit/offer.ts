import { correction } from "../text/corrections.js";
import { oneLine } from "../text/shorten.js";
import type { AnyTool } from "./tool.js";
import type { ToolEntry } from "./tool-entry.js";

/** A loaded entry as the next prompt shows it. */
export interface Offer {
  entry: ToolEntry;
  guide: string | undefined;
  tools: AnyTool[];
}

/** The share of a result's room that one toolbox's descriptions may take. */
const SHARE = 1 / 3;
const MOST_DESCRIBED = 40;

/** A toolbox too large for the prompt describes only the tools last asked for by name, and lists the others' names. */
export function abridged(offer: Offer, asked: readonly string[], room: number): Offer {
  const { entry, guide, tools } = offer;
  const fits = (some: readonly AnyTool[]): boolean =>
    some.length <= MOST_DESCRIBED && some.reduce((sum, tool) => sum + tool.systemDescription.length, 0) <= room * SHARE;
  if (tools.length <= 1 || fits(tools)) return offer;

  const described = asked.flatMap((tag) => tools.filter(({ name }) => name === tag));
  while (described.length > 1 && !fits(described)) described.shift();
  const names = oneLine(tools.map(({ name }) => name).join(", "), Math.floor(room * SHARE));
  const listing = correction("abridged", { count: tools.length, names });
  const inOrder = tools.filter((tool) => described.includes(tool));
  return { entry, tools: inOrder, guide: [listing, guide].filter(Boolean).join("\n") };
}
