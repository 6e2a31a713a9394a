import { CallQueue } from "../calls/call-queue.js";
import { Emitter } from "../events/emitter.js";
import { addUsage, spentIn } from "../events/usage.js";
import { MemoryJournal } from "../memory/journal.js";
import { Store } from "../memory/store.js";
import { Presenter } from "../toolkit/presenter.js";
import { Registry } from "../toolkit/registry.js";
import type { AgentContext } from "../toolkit/tool.js";
import { Budget } from "./budget.js";
import { Loop } from "./loop.js";
import { Preamble } from "./preamble.js";
import { Prompter } from "./prompter.js";
import { Requester } from "./request.js";
import { Reviews } from "./review.js";
import type { Setup } from "./setup.js";

export interface AgentParts {
  events: Emitter;
  store: Store;
  tools: Registry;
  prompter: Prompter;
  loop: Loop;
}

/** Makes an agent's parts, and hands each the others that it uses. `setup` gives the options in force. */
export function assemble(agent: AgentContext["agent"], setup: () => Setup): AgentParts {
  const events = new Emitter();
  const { emit, warn } = events;
  const store = new Store(setup().options.journal ?? new MemoryJournal(), () => tools.snapshot(), warn);
  const budget = new Budget(setup, () => store.state);
  const step = (): number => store.state.step + 1;
  const gate = () => setup().options.permissions;
  const settingsFor = (...names: string[]) => toolSettings(setup().options.toolSettings ?? {}, names);
  const contextFor = (...names: string[]): AgentContext => ({
    agent,
    workspace: setup().workspace,
    environment: setup().environment,
    step: step(),
    room: budget.room,
    settings: settingsFor(...names),
    shared: (key, initial) => tools.states.shared(key, initial),
    mayRead: (path) => gate().mayRead(path),
  });

  const tools: Registry = new Registry({ gate, settingsFor, contextFor, step, room: () => budget.room, warn });
  const presenter = new Presenter(tools, { contextFor, step, warn });
  const preamble = new Preamble({ setup, budget, presenter, warn });
  const prompter = new Prompter({ setup, store, budget, tools, preamble, presenter, events });
  const requester = new Requester({ setup, prompter, emit, spent: () => store.state.usage });
  const newQueue = (signal: AbortSignal, byUser: boolean): CallQueue => {
    const { options, middleware } = setup();
    const host = { options: { ...options, middleware }, tools, contextFor, emit, record: store.append };
    return new CallQueue(host, { step: step(), signal, byUser });
  };
  const reviews = new Reviews(() => setup().reviewers, contextFor);
  const loop = new Loop({ store, budget, tools, prompter, requester, reviews, newQueue, emit });

  events.on((event) => {
    const spent = spentIn(event);
    if (spent) store.update({ usage: addUsage(store.state.usage, spent) });
    const { onChunk, onEvent } = setup().options;
    if (event.type === "text") onChunk?.(event.text);
    onEvent?.(event);
  });
  return { events, store, tools, prompter, loop };
}

/** A toolbox's settings, and over them its tool's. */
function toolSettings(all: Readonly<Record<string, object>>, names: string[]): Readonly<Record<string, unknown>> {
  return Object.assign({}, ...names.map((name) => (Object.hasOwn(all, name) ? all[name] : {})));
}
