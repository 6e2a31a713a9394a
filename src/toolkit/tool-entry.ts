import type { Effect } from "../permissions/gate.js";
import type { AgentContext, AnyTool, ToolMetadata } from "./tool.js";

/** Describes a tool or a toolbox without importing it. Until it is loaded, it costs the prompt its name and summary. */
export interface ToolEntry extends ToolMetadata {
  name: string;
  /** A few words for the model. */
  summary: string;
  /** For a toolbox, the least that any of its tools does: each is judged again by its own effect once loaded. */
  effect: Effect;
  /** The tools of a toolbox, where they are known beforehand. A tag that starts with `name__` also leads here. */
  actions?: readonly ToolAction[];
  /** Entries that must be enabled, and that load first. */
  dependencies?: readonly string[];
  /** Off until the user's settings say `enabled: true`. */
  optIn?: boolean;
  /** Makes new instances each time: forked agents call it too. `signal` aborts if the load must end before it is done. */
  load(context: AgentContext & { signal: AbortSignal }): Promise<AnyTool | Toolbox>;
}

export interface ToolAction extends ToolMetadata {
  name: string;
  effect?: Effect;
}

export interface Toolbox {
  /** Read at every step, so a getter may change the list. */
  readonly tools: readonly AnyTool[];
  /** Shown to the model with the tools' descriptions. A skill is a guide with no tools. */
  readonly guide?: string;
  close?(): void | Promise<void>;
}
