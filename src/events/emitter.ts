import type { AgentEvent } from "./events.js";

export type Listener = (event: AgentEvent) => void;

/** Passes an agent's events to its listeners, in the order that they were added. */
export class Emitter {
  private readonly listeners = new Set<Listener>();
  private readonly warned = new Set<string>();

  /** Returns a function that removes the listener. */
  on(listener: Listener): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  readonly emit = (event: AgentEvent): void => {
    for (const listener of this.listeners) listener(event);
  };

  /** Says each thing once. */
  readonly warn = (text: string): void => {
    if (this.warned.has(text)) return;
    this.warned.add(text);
    this.emit({ type: "notice", level: "warning", text });
  };
}
