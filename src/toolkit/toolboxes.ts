import { unlessAborted, Watchdog } from "../async/watchdog.js";
import { ToolError } from "../errors.js";
import { correction } from "../text/corrections.js";
import type { Catalog } from "./catalog.js";
import type { AgentContext, AnyTool } from "./tool.js";
import type { Toolbox, ToolEntry } from "./tool-entry.js";
import type { ToolStates } from "./tool-states.js";

const LOAD_SECONDS = 30;
/** How long a load has to end what it started, once it is told to stop. */
const GRACE_MS = 2000;

/** The entries that are loaded, and the loading and closing of them. */
export class Toolboxes {
  private readonly boxes = new Map<string, Toolbox>();
  private readonly loading = new Map<string, { box: Promise<Toolbox>; stop: AbortController }>();

  constructor(
    private readonly catalog: Catalog,
    private readonly states: ToolStates,
  ) {}

  get(name: string): Toolbox | undefined {
    return this.boxes.get(name);
  }

  /** An entry's tools as they are now. One that joined the list under a tag that is taken is left out. */
  toolsOf(entry: ToolEntry): AnyTool[] | undefined {
    return this.boxes.get(entry.name)?.tools.filter(({ name }) => this.catalog.adopt(entry, name));
  }

  /** Callers that come while the entry loads share that load. One that failed is tried afresh. */
  async open(entry: ToolEntry, context: AgentContext): Promise<Toolbox> {
    const { name } = entry;
    const known = this.boxes.get(name) ?? this.loading.get(name)?.box;
    if (known) return known;
    const stop = new AbortController();
    const box = this.build(entry, context, stop.signal).finally(() => this.loading.delete(name));
    this.loading.set(name, { box, stop });
    return box;
  }

  hold(entry: ToolEntry, loaded: AnyTool | Toolbox, hasItsState = false): Toolbox {
    const box = asToolbox(loaded);
    const tags = box.tools.map(({ name }) => name);
    this.catalog.claim(entry, tags);
    for (const tool of box.tools) this.states.attach(tool, hasItsState);
    this.boxes.set(entry.name, box);
    return box;
  }

  /** Takes a copy of another agent's single tool. A toolbox may hold connections, so it loads afresh instead. */
  inherit(entry: ToolEntry, parent: Toolboxes): void {
    const box = parent.get(entry.name);
    if (box instanceof SingleTool) this.hold(entry, box.tool.fork(), true);
  }

  /** Closes an entry's tools and keeps their state. A load under way is stopped. */
  async release(name: string): Promise<void> {
    const loading = this.loading.get(name);
    loading?.stop.abort(new ToolError(correction("load_stopped", { tool: name })));
    await loading?.box.catch(() => {});
    const box = this.boxes.get(name);
    if (!box) return;
    this.boxes.delete(name);
    for (const tool of box.tools) this.states.detach(tool);
    await close(box);
  }

  private async build(entry: ToolEntry, context: AgentContext, stop: AbortSignal): Promise<Toolbox> {
    const watchdog = new Watchdog(stop);
    const { load_timeout } = context.settings;
    const seconds = typeof load_timeout === "number" ? load_timeout : LOAD_SECONDS;
    watchdog.expect(seconds * 1000, () => new ToolError(correction("load_timed_out", { tool: entry.name, seconds })));
    const load = async (): Promise<AnyTool | Toolbox> => entry.load({ ...context, signal: watchdog.signal });
    const loading = load();
    try {
      return this.hold(entry, await unlessAborted(loading, watchdog.signal, GRACE_MS));
    } catch (error) {
      // What loads too late, or cannot be held, may have started a process all the same.
      loading.then((loaded) => close(asToolbox(loaded))).catch(() => {});
      throw error;
    } finally {
      watchdog.release();
    }
  }
}

class SingleTool implements Toolbox {
  constructor(readonly tool: AnyTool) {}

  get tools(): AnyTool[] {
    return [this.tool];
  }
}

function asToolbox(loaded: AnyTool | Toolbox): Toolbox {
  if (typeof loaded === "object" && loaded !== null) {
    if ("execute" in loaded) return new SingleTool(loaded);
    if (Array.isArray(loaded.tools)) return loaded;
  }
  throw new ToolError("An entry's load function must return a tool, or a toolbox: { tools: [ … ] }.");
}

/** One tool that fails to close does not keep the rest open. */
async function close(box: Toolbox): Promise<void> {
  const results = await Promise.allSettled(box.tools.map(async (tool) => tool.close?.()));
  await box.close?.();
  for (const result of results) if (result.status === "rejected") throw result.reason;
}
