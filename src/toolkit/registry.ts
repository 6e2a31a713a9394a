import { messageOf, ToolError, UsageError } from "../errors.js";
import type { ToolsSnapshot } from "../memory/snapshot.js";
import type { Gate, ToolIdentity } from "../permissions/gate.js";
import { correction } from "../text/corrections.js";
import { oneLine } from "../text/shorten.js";
import { identityOf, whyOff } from "./availability.js";
import { Catalog, dependenciesOf, entryFor } from "./catalog.js";
import { abridged, type Offer } from "./offer.js";
import type { AgentContext, AnyTool } from "./tool.js";
import type { Toolbox, ToolEntry } from "./tool-entry.js";
import { ToolStates } from "./tool-states.js";
import { Toolboxes } from "./toolboxes.js";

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
export interface Tools {
  /** A bad name, a tag that is taken or a cycle of dependencies throws. */
  add(item: AnyTool | ToolEntry): void;
  remove(name: string): Promise<void>;
  list(): ToolListing[];
  /** A tool that is loaded. */
  get(tag: string): AnyTool | undefined;
  /** Loads an entry, by its name or a tool's, after its dependencies. The model sees its guide from the next step. */
  load(tag: string): Promise<Toolbox>;
  /** Closes an entry's tools. Their state is kept for the next load. */
  unload(tag: string): Promise<void>;
  /** Why the model cannot use an entry or one of its tools, if it cannot. An unknown name throws. */
  whyOff(tag: string): string | undefined;
}

/** What a registry needs of its agent. Names are a toolbox's and then its tool's. */
export interface RegistryHost {
  gate(): Gate;
  settingsFor(...names: string[]): Readonly<Record<string, unknown>>;
  contextFor(...names: string[]): AgentContext;
  /** The number of the step under way. */
  step(): number;
  room(): number;
  warn(text: string): void;
}

const MOST_ASKED = 40;

/** Holds an agent's entries, and loads each when it is first needed. */
export class Registry implements Tools {
  readonly states = new ToolStates();
  /** The on-demand entries in use, each with the step that last used it, or null once its guide has left the prompt. */
  readonly inUse = new Map<string, number | null>();
  /** The tools that were passed ready-made. Like core entries, they are described in the system prompt. */
  private readonly given = new Set<string>();
  private readonly catalog = new Catalog();
  private readonly boxes = new Toolboxes(this.catalog, this.states);
  /** The toolboxes' tools that were asked for by name, the latest last. */
  private asked: readonly string[] = [];

  constructor(private readonly host: RegistryHost) {}

  add(item: AnyTool | ToolEntry): void {
    if (typeof item !== "object" || item === null) throw new UsageError("Pass a tool as an instance: new TodoTool().");
    const entry = "execute" in item ? entryFor(item) : item;
    this.catalog.add(entry);
    if (!("execute" in item)) return;
    this.given.add(entry.name);
    this.boxes.hold(entry, item);
  }

  async remove(name: string): Promise<void> {
    const entry = this.entryNamed(name);
    this.given.delete(entry.name);
    await this.unload(entry.name).finally(() => this.catalog.remove(entry));
  }

  list(): ToolListing[] {
    const { catalog, boxes } = this;
    return catalog.all.map((entry) => ({ entry, whyOff: this.whyOff(entry.name), tools: boxes.toolsOf(entry) }));
  }

  get(tag: string): AnyTool | undefined {
    const owner = this.catalog.ownerOf(tag);
    return owner && this.boxes.get(owner.name)?.tools.find(({ name }) => name === tag);
  }

  whyOff(tag: string): string | undefined {
    const { catalog, host } = this;
    const rules = { catalog, settings: host.settingsFor, gate: host.gate(), loaded: this.get.bind(this) };
    return whyOff(rules, this.entryNamed(tag), tag);
  }

  async load(tag: string): Promise<Toolbox> {
    const entry = this.entryNamed(tag);
    const opened = new Set<ToolEntry>();
    const box = await this.open(tag, opened);
    for (const one of opened) if (!this.isDescribed(one)) this.inUse.set(one.name, this.host.step());
    if (tag === entry.name) return box;
    if (!this.get(tag)) throw this.noSuchTool(tag, this.boxes.toolsOf(entry));
    this.asked = [...this.asked.filter((earlier) => earlier !== tag), tag].slice(-MOST_ASKED);
    return box;
  }

  async unload(tag: string): Promise<void> {
    const { name } = this.entryNamed(tag);
    this.inUse.delete(name);
    await this.shut(name);
  }

  knows(tag: string): boolean {
    return this.catalog.mayBeCall(tag) || (this.get(tag) !== undefined && !this.entryNamed(tag).passive);
  }

  /** The tool for a call, loaded if need be. Anything else is a `ToolError`. */
  async find(tag: string): Promise<ReadyTool> {
    await this.load(tag);
    const [entry, tool] = [this.entryNamed(tag), this.get(tag)];
    if (!tool) throw new ToolError(correction("toolbox", { tool: tag }));
    this.requireOn(tag);
    return { tool, entry, identity: identityOf(entry, tool) };
  }

  async afterUse({ entry, tool }: ReadyTool): Promise<void> {
    if (this.host.settingsFor(entry.name, tool.name).unload_after_use !== true) return;
    const warn = (error: unknown) => this.host.warn(`${entry.name} did not close cleanly: ${messageOf(error)}`);
    await this.unload(entry.name).catch(warn);
  }

  /** Loads what the next prompt describes, and gives each loaded entry that is on offer with its tools that are. */
  async offered(): Promise<Offer[]> {
    const wanted = this.catalog.all.filter((entry) => this.isDescribed(entry) || this.inUse.has(entry.name));
    const missing = wanted.filter(({ name }) => !this.boxes.get(name) && !this.whyOff(name));
    await Promise.all(missing.map((entry) => this.reopen(entry)));
    return this.catalog.all.flatMap((entry) => {
      const box = this.boxes.get(entry.name);
      if (!box || this.whyOff(entry.name)) return [];
      const offer = { entry, guide: box.guide, tools: this.toolsOnOffer(entry) };
      return this.isDescribed(entry) ? offer : abridged(offer, this.asked, this.host.room());
    });
  }

  onOffer(): ToolEntry[] {
    return this.catalog.all.filter(({ name }) => !this.whyOff(name));
  }

  offers(name: string): boolean {
    return this.catalog.all.some((entry) => entry.name === name) && !this.whyOff(name);
  }

  isDescribed({ core, name }: ToolEntry): boolean {
    return core === true || this.given.has(name);
  }

  /** For a correction. */
  names(among: readonly { name: string }[] = this.list().flatMap(membersOf)): string {
    const isCallable = (tag: string): boolean => !this.whyOff(tag) && this.get(tag)?.systemDescription !== "";
    const tags = among.map(({ name }) => name).filter(isCallable);
    return oneLine(tags.join(", "), 600);
  }

  snapshot(): ToolsSnapshot {
    const { inUse, asked, states } = this;
    return { loaded: Object.fromEntries(inUse), ...(asked.length > 0 && { asked }), ...states.snapshot() };
  }

  restore(snapshot: ToolsSnapshot): void {
    this.states.restore(snapshot);
    this.asked = snapshot.asked ?? [];
    this.inUse.clear();
    for (const [name, step] of Object.entries(snapshot.loaded)) this.inUse.set(name, step);
  }

  /** Takes on the entries of a parent's registry, and their state. */
  inherit(parent: Registry): void {
    this.restore(parent.snapshot());
    for (const name of parent.given) this.given.add(name);
    for (const entry of parent.catalog.all) this.catalog.add(entry);
    for (const entry of parent.catalog.all) this.boxes.inherit(entry, parent.boxes);
  }

  /** What is in use stays so, and loads again at the next step. */
  async close(): Promise<void> {
    await Promise.allSettled(this.catalog.all.map(({ name }) => this.shut(name)));
  }

  private async open(tag: string, opened = new Set<ToolEntry>()): Promise<Toolbox> {
    this.requireOn(tag);
    const entry = this.entryNamed(tag);
    opened.add(entry);
    const openAll = async (names: readonly string[]): Promise<void> => {
      for (const name of names) if (!opened.has(this.entryNamed(name))) await this.open(name, opened);
    };
    await openAll(entry.dependencies ?? []);
    const box = await this.boxes.open(entry, this.host.contextFor(entry.name));
    await openAll(this.toolsOnOffer(entry).flatMap(dependenciesOf));
    return box;
  }

  /** A tool that loaded once may not again, as when its server is gone. The run can go on without it. */
  private async reopen({ name, core }: ToolEntry): Promise<void> {
    try {
      await this.open(name);
    } catch (error) {
      if (core) throw error;
      this.inUse.delete(name);
      this.host.warn(`${name} could not be loaded again: ${messageOf(error)}`);
    }
  }

  private toolsOnOffer(entry: ToolEntry): AnyTool[] {
    return this.boxes.toolsOf(entry)?.filter(({ name }) => !this.whyOff(name)) ?? [];
  }

  /** A given tool cannot be made again, so it is closed and kept. */
  private async shut(name: string): Promise<void> {
    await (this.given.has(name) ? this.get(name)?.close?.() : this.boxes.release(name));
  }

  private entryNamed(tag: string): ToolEntry {
    const entry = this.catalog.ownerOf(tag);
    if (!entry) throw this.noSuchTool(tag);
    return entry;
  }

  private requireOn(tag: string): void {
    const reason = this.whyOff(tag);
    if (reason) throw new ToolError(correction("unavailable", { tool: tag, reason }));
  }

  private noSuchTool(tag: string, among?: readonly AnyTool[]): ToolError {
    return new ToolError(correction("no_such_tool", { tool: oneLine(tag, 100), tools: this.names(among) }));
  }
}

function membersOf({ entry, tools }: ToolListing): readonly { name: string }[] {
  return tools?.length ? tools : (entry.actions ?? [entry]);
}
