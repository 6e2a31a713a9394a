import { UsageError } from "../errors.js";
import { PROSE_TAGS } from "../protocol/prose-tags.js";
import type { AnyTool } from "./tool.js";
import type { ToolEntry } from "./tool-entry.js";

/** Providers take no longer name for a native tool. */
export const LONGEST_TAG = 64;
/** A dot is left out: providers refuse it, and it would split the tool's key in the settings. */
const TAG = /^[A-Za-z_][\w-]*$/;

/** The entries that an agent knows of, none of them loaded: their tags and their dependencies. */
export class Catalog {
  private readonly entries = new Map<string, ToolEntry>();
  private readonly owners = new Map<string, ToolEntry>();

  get all(): ToolEntry[] {
    return [...this.entries.values()];
  }

  /** A bad entry throws and changes nothing. */
  add(entry: ToolEntry): void {
    const actions = (entry.actions ?? []).map(({ name }) => name);
    this.check(entry.name);
    if (typeof entry.load !== "function") throw new UsageError(`${entry.name} needs an execute or a load function.`);
    const cycle = this.routeTo([entry.name, ...actions], entry);
    if (cycle) throw new UsageError(`These tools depend on each other: ${cycle.join(" → ")}. Break the cycle.`);
    this.claim(entry, actions);
    this.entries.set(entry.name, entry);
    this.owners.set(entry.name, entry);
  }

  /** Records the tags of an entry's tools, so that a call finds it while it is not loaded. All or none. */
  claim(entry: ToolEntry, tags: readonly string[]): void {
    for (const [index, tag] of tags.entries()) {
      if (this.owners.get(tag) !== entry) this.check(tag);
      if (tags.indexOf(tag) < index) throw taken(tag);
    }
    for (const tag of tags) this.owners.set(tag, entry);
  }

  /** Whether a tag is the entry's, once it has been given to the entry if it was free. */
  adopt(entry: ToolEntry, tag: string): boolean {
    if (!this.owners.has(tag) && isTag(tag)) this.owners.set(tag, entry);
    return this.owners.get(tag) === entry;
  }

  remove(entry: ToolEntry): void {
    this.entries.delete(entry.name);
    for (const [tag, owner] of this.owners) if (owner === entry) this.owners.delete(tag);
  }

  /** The entry that has this name or action, or else the one whose name starts the tag, as in `server__tool`. */
  ownerOf(tag: string): ToolEntry | undefined {
    let owner = this.owners.get(tag);
    for (let end = tag.length; !owner && end > 0; ) {
      end = tag.lastIndexOf("__", end - 1);
      owner = end > 0 ? this.entries.get(tag.slice(0, end)) : undefined;
    }
    return owner;
  }

  /** A toolbox called `code` must not turn an answer's `<code>` into a call. */
  mayBeCall(tag: string): boolean {
    const owner = this.ownerOf(tag);
    return owner !== undefined && !owner.passive && (owner.name !== tag || !PROSE_TAGS.has(tag));
  }

  private check(tag: string): void {
    if (!isTag(tag)) {
      throw new UsageError(`"${tag}" cannot be a tool's name. Use up to ${LONGEST_TAG} letters, digits, _ and -.`);
    }
    if (this.owners.has(tag)) throw taken(tag);
  }

  private routeTo(targets: readonly string[], from: ToolEntry): string[] | undefined {
    for (const name of from.dependencies ?? []) {
      const next = this.ownerOf(name);
      const rest = targets.includes(name) ? [name] : next && next !== from && this.routeTo(targets, next);
      if (rest) return [from.name, ...rest];
    }
    return undefined;
  }
}

/** An entry's own tag, and those of its tools that are known before it loads. */
export function tagsOf({ name, actions = [] }: ToolEntry): string[] {
  return [name, ...actions.map((action) => action.name)];
}

/** The nearest valid tag to a name that comes from outside, such as a file's or a server's. */
export function toTag(name: string): string {
  return name
    .replace(/[^\w-]+/g, "_")
    .replace(/^(?![A-Za-z_])/, "_")
    .slice(0, LONGEST_TAG);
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

export function dependenciesOf({ dependencies = [] }: Partial<Pick<AnyTool, "dependencies">>): string[] {
  return dependencies.map((dependency) => (typeof dependency === "string" ? dependency : dependency.name));
}

function isTag(name: unknown): boolean {
  return typeof name === "string" && TAG.test(name) && name.length <= LONGEST_TAG;
}

function taken(tag: string): UsageError {
  return new UsageError(`Two tools have the tag <${tag}>. Rename or remove one.`);
}
