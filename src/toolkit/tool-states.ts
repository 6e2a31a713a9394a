import type { ToolsSnapshot } from "../memory/snapshot.js";
import type { AnyTool } from "./tool.js";

type Saved = Pick<ToolsSnapshot, "states" | "shared">;

/** Keeps the tools' state, whether or not they are loaded, so that it outlives an unload or a restart. */
export class ToolStates {
  /** Each loaded tool, with the state it was made with. */
  private readonly live = new Map<AnyTool, unknown>();
  private parked = new Map<string, unknown>();
  private sharedValues = new Map<string, unknown>();

  shared<State>(key: string, initial: () => State): State {
    if (!this.sharedValues.has(key)) this.sharedValues.set(key, initial());
    return this.sharedValues.get(key) as State;
  }

  attach(tool: AnyTool, hasItsState: boolean): void {
    this.live.set(tool, tool.snapshot());
    if (!hasItsState && this.parked.has(tool.name)) tool.restore(this.parked.get(tool.name));
    this.parked.delete(tool.name);
  }

  detach(tool: AnyTool): void {
    const state = tool.snapshot();
    if (state !== undefined) this.parked.set(tool.name, state);
    this.live.delete(tool);
  }

  /** Not a copy: whoever keeps it makes one. */
  snapshot(): Saved {
    const live = Array.from(this.live.keys(), (tool): [string, unknown] => [tool.name, tool.snapshot()]);
    return {
      states: Object.fromEntries([...this.parked, ...live].filter(([, state]) => state !== undefined)),
      shared: Object.fromEntries(this.sharedValues),
    };
  }

  /** A tool that the snapshot does not mention goes back to how it was made. */
  restore({ states, shared }: Saved): void {
    this.parked = new Map(Object.entries(structuredClone(states)));
    this.sharedValues = new Map(Object.entries(structuredClone(shared)));
    for (const [tool, initial] of this.live) {
      const state = this.parked.has(tool.name) ? this.parked.get(tool.name) : initial;
      if (state !== undefined || tool.snapshot() !== undefined) tool.restore(state);
      this.parked.delete(tool.name);
    }
  }
}
