import { messageOf, ToolError, UsageError } from "../errors.js";
import type { ToolIdentity } from "../permissions/gate.js";
import { oneLine } from "../prompt/words.js";
import { Catalog, entryFor, identityOf } from "./catalog.js";
import { correction } from "./corrections.js";
import type { Runtime } from "./runtime.js";
import type { ToolsSnapshot } from "./snapshot.js";
import type { AnyTool } from "./tool.js";
import type { Toolbox, ToolEntry } from "./tool-entry.js";
import { ToolStates } from "./tool-states.js";

/** A loaded tool that is on offer. */
export interface ReadyTool {
  tool: AnyTool;
  entry: ToolEntry;
  identity: ToolIdentity;
}

export interface ToolListing {
  entry: ToolEntry;
  /** Why the model cannot use it, if it cannot. */
  whyOff: string | undefined;
  /** Its tools, once it is loaded. */
  tools: readonly AnyTool[] | undefined;
}

/** An agent's tools, as a program sees them. */
export type Tools = Pick<Registry, "add" | "remove" | "list" | "get" | "load" | "unload">;

/** Holds an agent's entries, and loads each when it is first needed. */
export class Registry {
  readonly states = new ToolStates();
  /** The on-demand entries in use, each with the step that last used it, or null once its guide has left the prompt. */
  readonly inUse = new Map<string, number | null>();
  /** The tools that were passed ready-made. Like core entries, they are described in the system prompt. */
  private readonly given = new Set<string>();
  private readonly catalog: Catalog;
  private readonly boxes = new Map<string, Toolbox>();
  private readonly loading = new Map<string, Promise<Toolbox>>();

  constructor(private readonly runtime: Runtime) {
    this.catalog = new Catalog(() => ({
      gate: runtime.setup.options.permissions,
      settings: (...names) => runtime.settingsFor(...names),
      isOff: (name) => this.get(name)?.enabled === false,
    }));
  }

  /** A bad name, a tag that is taken or a cycle of dependencies throws. */
  add(item: AnyTool | ToolEntry): void {
    if (typeof item !== "object" || item === null) throw new UsageError("Pass a tool as an instance: new TodoTool().");
    if (!("execute" in item)) {
      this.catalog.add(item);
      return;
    }
    this.catalog.add(entryFor(item));
    this.given.add(item.name);
    this.hold(item.name, item);
  }

  async remove(name: string): Promise<void> {
    const entry = this.entryNamed(name);
    this.catalog.remove(entry);
    this.given.delete(entry.name);
    await this.release(entry.name);
  }

  list(): ToolListing[] {
    const { catalog, boxes } = this;
    return catalog.all.map((entry) => ({ entry, whyOff: catalog.whyOff(entry), tools: boxes.get(entry.name)?.tools }));
  }

  /** A tool that is loaded. */
  get(tag: string): AnyTool | undefined {
    const owner = this.catalog.ownerOf(tag);
    const boxes = owner ? [this.boxes.get(owner.name)] : [...this.boxes.values()];
    return boxes.flatMap((box) => box?.tools ?? []).find(({ name }) => name === tag);
  }

  /** Loads an entry, by its name or an action's, after its dependencies. The model sees its guide from the next step. */
  async load(name: string): Promise<Toolbox> {
    const entry = this.entryNamed(name);
    const box = await this.open(entry);
    if (!this.isDescribed(entry)) this.inUse.set(entry.name, this.runtime.state.step + 1);
    return box;
  }

  /** Closes an entry's tools. Their state is kept for the next load. */
  async unload(name: string): Promise<void> {
    const entry = this.entryNamed(name);
    if (this.given.has(entry.name)) await this.get(entry.name)?.close?.();
    else await this.release(entry.name);
  }

  knows(tag: string): boolean {
    return this.catalog.mayBeCall(tag) || this.get(tag) !== undefined;
  }

  /** The tool for a call, loaded if need be. Anything else is a `ToolError`. */
  async find(tag: string): Promise<ReadyTool> {
    const entry = this.entryNamed(tag);
    const tool = (await this.load(entry.name)).tools.find(({ name }) => name === tag);
    if (!tool) throw entry.name === tag ? new ToolError(correction("toolbox", { tool: tag })) : this.noSuchTool(tag);
    this.requireOn(entry, tool);
    return { tool, entry, identity: identityOf(entry, tool) };
  }

  async afterUse(name: string): Promise<void> {
    if (this.runtime.settingsFor(name).unload_after_use === true) await this.unload(name);
  }

  /** Loads what the next prompt describes, and gives each loaded entry that is on offer with its tools that are. */
  async offered(): Promise<{ entry: ToolEntry; guide: string | undefined; tools: AnyTool[] }[]> {
    const wanted = this.onOffer().filter((entry) => this.isDescribed(entry) || this.inUse.has(entry.name));
    await Promise.all(wanted.map((entry) => this.reopen(entry)));
    return this.onOffer().flatMap((entry) => {
      const box = this.boxes.get(entry.name);
      const tools = box?.tools.filter((tool) => !this.catalog.whyOff(entry, tool));
      return tools ? [{ entry, guide: box?.guide, tools }] : [];
    });
  }

  onOffer(): ToolEntry[] {
    return this.catalog.all.filter((entry) => !this.catalog.whyOff(entry));
  }

  isDescribed({ core, name }: ToolEntry): boolean {
    return core === true || this.given.has(name);
  }

  /** For a correction. */
  names(): string {
    const tagsOf = (entry: ToolEntry): readonly { name: string }[] =>
      this.boxes.get(entry.name)?.tools ?? entry.actions ?? [entry];
    return oneLine(
      this.onOffer()
        .flatMap(tagsOf)
        .map(({ name }) => name)
        .join(", "),
      600,
    );
  }

  snapshot(): ToolsSnapshot {
    return { loaded: Object.fromEntries(this.inUse), ...this.states.snapshot() };
  }

  restore(snapshot: ToolsSnapshot): void {
    this.states.restore(snapshot);
    this.inUse.clear();
    for (const [name, step] of Object.entries(snapshot.loaded)) this.inUse.set(name, step);
  }

  /** Takes on the entries of a parent's registry. Its single tools are forked; its toolboxes load afresh. */
  inherit(parent: Registry): void {
    this.restore(parent.snapshot());
    for (const entry of parent.catalog.all) {
      this.catalog.add(entry);
      if (parent.given.has(entry.name)) this.given.add(entry.name);
      const box = parent.boxes.get(entry.name);
      if (box instanceof SingleTool) this.hold(entry.name, box.tool.fork(), true);
    }
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.loading.values());
    const inUse = [...this.inUse];
    await Promise.allSettled([...this.boxes.keys()].map((name) => this.unload(name)));
    for (const [name, step] of inUse) this.inUse.set(name, step);
  }

  private async open(entry: ToolEntry): Promise<Toolbox> {
    const { name } = entry;
    this.requireOn(entry);
    const build = async (): Promise<Toolbox> => {
      for (const dependency of entry.dependencies ?? []) await this.load(dependency);
      return this.hold(name, await entry.load(this.runtime.contextFor(name)));
    };
    const box = this.boxes.get(name) ?? this.loading.get(name);
    if (box) return box;
    const loading = build().finally(() => this.loading.delete(name));
    this.loading.set(name, loading);
    return loading;
  }

  /** A tool that loaded once may not again, as when its server is gone. The run can go on without it. */
  private async reopen(entry: ToolEntry): Promise<void> {
    try {
      await this.open(entry);
    } catch (error) {
      if (entry.core) throw error;
      this.inUse.delete(entry.name);
      this.runtime.warn(`${entry.name} could not be loaded again: ${messageOf(error)}`);
    }
  }

  private hold(name: string, loaded: AnyTool | Toolbox, hasItsState = false): Toolbox {
    const box = "execute" in loaded ? new SingleTool(loaded) : loaded;
    for (const tool of box.tools) {
      const owner = this.catalog.ownerOf(tool.name)?.name ?? (this.get(tool.name) ? "another tool" : name);
      if (owner !== name) throw new ToolError(`${name} has the tag <${tool.name}>, which belongs to ${owner}.`);
    }
    for (const tool of box.tools) this.states.attach(tool, hasItsState);
    this.boxes.set(name, box);
    return box;
  }

  private async release(name: string): Promise<void> {
    const box = this.boxes.get(name);
    this.boxes.delete(name);
    this.inUse.delete(name);
    const tools = box?.tools ?? [];
    for (const tool of tools) this.states.detach(tool);
    await Promise.all(tools.map((tool) => tool.close?.()));
    await box?.close?.();
  }

  private entryNamed(tag: string): ToolEntry {
    const holds = ({ name }: ToolEntry): boolean => !!this.boxes.get(name)?.tools.some((tool) => tool.name === tag);
    const entry = this.catalog.ownerOf(tag) ?? this.catalog.all.find(holds);
    if (!entry) throw this.noSuchTool(tag);
    return entry;
  }

  private requireOn(entry: ToolEntry, tool?: AnyTool): void {
    const reason = this.catalog.whyOff(entry, tool);
    if (reason) throw new ToolError(correction("unavailable", { tool: (tool ?? entry).name, reason }));
  }

  private noSuchTool(tag: string): ToolError {
    return new ToolError(correction("no_such_tool", { tool: oneLine(tag, 100), tools: this.names() }));
  }
}

class SingleTool implements Toolbox {
  constructor(readonly tool: AnyTool) {}

  get tools(): AnyTool[] {
    return [this.tool];
  }
}
