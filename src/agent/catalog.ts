import { UsageError } from "../errors.js";
import type { Gate, ToolIdentity } from "../permissions/gate.js";
import { PROSE_TAGS } from "../protocol/prose-tags.js";
import type { AnyTool } from "./tool.js";
import type { ToolEntry } from "./tool-entry.js";

const TAG = /^[A-Za-z_][\w.-]*$/;

/** What decides whether a tool is on offer. */
export interface Rules {
  gate: Gate;
  settings(...names: string[]): Readonly<Record<string, unknown>>;
  /** Whether a program has switched a loaded tool off. */
  isOff(name: string): boolean;
}

/** The entries that an agent knows of, none of them loaded: their tags, their dependencies and whether they are on offer. */
export class Catalog {
  private readonly entries = new Map<string, ToolEntry>();
  private readonly owners = new Map<string, ToolEntry>();

  constructor(private readonly rules: () => Rules) {}

  get all(): ToolEntry[] {
    return [...this.entries.values()];
  }

  /** A bad entry throws and changes nothing. */
  add(entry: ToolEntry): void {
    const tags = [entry.name, ...(entry.actions ?? []).map(({ name }) => name)];
    for (const tag of tags) {
      if (!TAG.test(tag)) throw new UsageError(`"${tag}" cannot be a tool's name. Use letters, digits, _ and -.`);
      if (this.owners.has(tag)) throw new UsageError(`Two tools have the tag <${tag}>. Rename or remove one.`);
    }
    const cycle = this.routeTo(entry.name, entry);
    if (cycle) throw new UsageError(`These tools depend on each other: ${cycle.join(" → ")}. Break the cycle.`);
    this.entries.set(entry.name, entry);
    for (const tag of tags) this.owners.set(tag, entry);
  }

  remove(entry: ToolEntry): void {
    this.entries.delete(entry.name);
    for (const [tag, owner] of this.owners) if (owner === entry) this.owners.delete(tag);
  }

  /** The entry that has this name or action, or whose name starts the tag as in `server__tool`. */
  ownerOf(tag: string): ToolEntry | undefined {
    return (
      this.owners.get(tag) ??
      (tag.includes("__") ? this.all.find(({ name }) => tag.startsWith(`${name}__`)) : undefined)
    );
  }

  /** A toolbox called `code` must not turn an answer's `<code>` into a call. */
  mayBeCall(tag: string): boolean {
    const owner = this.ownerOf(tag);
    return owner !== undefined && (owner.name !== tag || !PROSE_TAGS.has(tag));
  }

  /** Why an entry, or the one of its tools that is given, is not on offer. */
  whyOff(entry: ToolEntry, tool?: AnyTool): string | undefined {
    const { gate, settings, isOff } = this.rules();
    const identity = identityOf(entry, tool);
    if (!gate.offers(identity)) return "the mode, the profile or the disallowed list rules it out";
    const { enabled } = settings(entry.name, identity.name);
    if (isOff(identity.name) || (enabled === false && !entry.core)) return "it is switched off";
    if (entry.optIn && enabled !== true) return `it is off until the user sets tools.${entry.name}.enabled`;
    const needs = [...(entry.dependencies ?? []), ...(tool ? dependenciesOf(tool) : [])];
    for (const name of new Set(needs)) {
      const owner = this.ownerOf(name);
      if (owner === entry) continue;
      const reason = owner ? this.whyOff(owner) : "there is no such tool";
      if (reason) return `it needs ${name}, and ${reason}`;
    }
    return undefined;
  }

  private routeTo(target: string, from: ToolEntry): string[] | undefined {
    for (const name of from.dependencies ?? []) {
      const next = this.ownerOf(name);
      const rest = name === target ? [name] : next && this.routeTo(target, next);
      if (rest) return [from.name, ...rest];
    }
    return undefined;
  }
}

export function identityOf(entry: ToolEntry, tool?: AnyTool): ToolIdentity {
  const { name, effect } = tool ?? entry;
  return { name, effect, group: name === entry.name ? entry.group : entry.name };
}

/** The entry for a tool that a program made itself. Whoever else loads it gets a copy. */
export function entryFor(tool: AnyTool): ToolEntry {
  if (typeof tool.stopToken !== "string" || !/^<\/.+>$/.test(tool.stopToken)) {
    throw new UsageError(`A tool's stopToken is its closing tag, such as "</clock>", not ${String(tool.stopToken)}.`);
  }
  const { name, effect, metadata } = tool;
  const summary = metadata?.description ?? "";
  return { ...metadata, name, summary, effect, dependencies: dependenciesOf(tool), load: async () => tool.fork() };
}

function dependenciesOf({ dependencies }: AnyTool): string[] {
  return dependencies.map((dependency) => (typeof dependency === "string" ? dependency : dependency.name));
}
