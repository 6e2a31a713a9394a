import type { Gate, ToolIdentity } from "../permissions/gate.js";
import { correction } from "../text/corrections.js";
import { type Catalog, dependenciesOf } from "./catalog.js";
import type { AnyTool } from "./tool.js";
import type { ToolAction, ToolEntry } from "./tool-entry.js";

/** What decides whether a tool is on offer. */
export interface Rules {
  catalog: Catalog;
  gate: Gate;
  settings(...names: string[]): Readonly<Record<string, unknown>>;
  loaded(tag: string): AnyTool | undefined;
}

/** Why an entry, or its tool with this tag, is not on offer. Nothing is loaded to find out. */
export function whyOff(rules: Rules, entry: ToolEntry, tag = entry.name, asked: string[] = []): string | undefined {
  const tool = rules.loaded(tag);
  const action = entry.actions?.find(({ name }) => name === tag);
  const identity = identityOf(entry, tool ?? action ?? { name: tag });
  const barred = [identityOf(entry), identity].find((candidate) => !rules.gate.offers(candidate));
  if (barred) return rules.gate.whyNotOffered?.(barred) ?? correction("ruled_out");

  const isOff = (name: string): boolean => rules.settings(name).enabled === false;
  const coreAction = action?.core ?? tool?.metadata?.core;
  if (tool?.enabled === false) return correction("switched_off");
  if (!entry.core && (isOff(entry.name) || (!coreAction && isOff(tag)))) return correction("switched_off");
  if (entry.optIn && rules.settings(entry.name).enabled !== true) return correction("opt_in", { tool: entry.name });

  for (const name of new Set([...(entry.dependencies ?? []), ...dependenciesOf(tool ?? {})])) {
    // A tool's own dependencies are known only once it is loaded, so the catalog cannot have seen this cycle.
    if (asked.includes(name) || name === tag) return correction("cycle", { tools: [...asked, tag, name].join(" → ") });
    const owner = rules.catalog.ownerOf(name);
    const reason = owner ? whyOff(rules, owner, name, [...asked, tag]) : correction("missing_tool");
    if (reason) return correction("needs", { tool: name, reason });
  }
  return undefined;
}

export function identityOf(entry: ToolEntry, { name, effect = entry.effect }: ToolAction = entry): ToolIdentity {
  return { name, effect, group: entry.group, toolbox: name === entry.name ? undefined : entry.name };
}
