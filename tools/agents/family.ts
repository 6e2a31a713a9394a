import * as z from "zod";
import { Jeeves } from "../../src/agent/jeeves.js";
import type { JeevesOptions } from "../../src/agent/options.js";
import { ToolError } from "../../src/errors.js";
import { type BranchOptions, type FlowNode, parBranch } from "../../src/flows/index.js";
import { type Gate, isChange, OPEN_GATE } from "../../src/permissions/gate.js";
import type { ToolContext } from "../../src/toolkit/tool.js";
import { Workspace } from "../../src/workspace/workspace.js";
import { say } from "./words.js";

const SETTINGS = z.object({
  max_depth: z.int().min(0).default(2),
  max_branches: z.int().min(1).default(8),
  max_steps: z.int().min(1).default(100),
  concurrency: z.int().min(1).default(4),
});

/** What sets one child apart. Nothing here can widen what it may do. */
export interface Traits extends Pick<JeevesOptions, "cwd" | "environment" | "journal" | "middleware"> {
  /** What the user sees beside the child's calls and approvals. */
  name: string;
  readOnly?: boolean;
  /** A second gate, which each call must pass before it reaches the parent's. */
  limits?: Gate;
  maxSteps?: number;
}

export interface Child {
  name: string;
  agent: Jeeves;
}

export interface Assignment {
  child: Child;
  prompt: string;
}

/** For a child, `max_depth` is what is left of the user's. */
export function familySettings(agent: Jeeves): z.output<typeof SETTINGS> {
  const { data, error } = SETTINGS.safeParse(agent.options.toolSettings?.agents ?? {});
  if (data) return data;
  throw new ToolError(say("bad_setting", { key: String(error.issues[0]?.path[0]) }));
}

/** Makes an agent's children and sets them to work. Every child comes from here, with its parent's gate and limits. */
export class Family {
  readonly settings: z.output<typeof SETTINGS>;

  constructor(readonly context: ToolContext) {
    this.settings = familySettings(context.agent);
    if (this.settings.max_depth === 0) throw new ToolError(say("too_deep"));
  }

  /** A child in its parent's state. */
  fork(traits: Traits): Child {
    return { name: traits.name, agent: this.context.agent.fork(this.#inherited(traits)) };
  }

  /** A child that knows nothing of its parent's work. `only` names the entries or groups that it is left with. */
  recruit(traits: Traits, role = "", only?: readonly string[]): Child {
    const { agent } = this.context;
    const tools = agent.tools.list().flatMap(({ entry, whyOff, tools }) => {
      const isWanted = !only || entry.passive || only.includes(entry.name) || only.includes(entry.group ?? "");
      if (whyOff || !isWanted) return [];
      const inUse = tools !== undefined && entry.group !== "agents";
      return [{ ...entry, core: entry.core || inUse || only !== undefined }];
    });
    const child = new Jeeves({
      ...agent.options,
      ...{ primeDirective: undefined, onChunk: undefined, onEvent: undefined, journal: undefined },
      ...this.#inherited(traits),
      tools,
      instructions: [role, agent.options.instructions].filter(Boolean).join("\n\n"),
    });
    return { name: traits.name, agent: child };
  }

  /** Has each child answer its prompt, out of what the parent may still spend, and closes it. */
  run(assignments: readonly Assignment[]): Promise<FlowNode[]> {
    const { agent, signal } = this.context;
    const at = (index: number): Child => (assignments[index] as Assignment).child;
    const options: BranchOptions = { fork: (index) => at(index).agent, name: (index) => at(index).name };
    const prompts = assignments.map(({ prompt }) => prompt);
    return parBranch(agent, prompts, { ...options, signal, concurrency: this.settings.concurrency });
  }

  async runOne(child: Child, prompt: string): Promise<FlowNode> {
    return (await this.run([{ child, prompt }]))[0] as FlowNode;
  }

  #inherited({ name, readOnly, limits, middleware = [], ...own }: Traits): Partial<JeevesOptions> {
    const { permissions, maxSteps, toolSettings, ...parent } = this.context.agent.options;
    const gate = own.cwd === undefined ? permissions : permissions.within(new Workspace(own.cwd));
    return {
      ...own,
      permissions: childGate(gate, { name, readOnly, limits }),
      // A child answers to its parent, whose own answer is what gets checked.
      ...{ check: undefined, reviewers: undefined },
      middleware: [...(parent.middleware ?? []), ...middleware],
      maxSteps: Math.min(maxSteps, own.maxSteps ?? maxSteps, this.settings.max_steps),
      toolSettings: { ...toolSettings, agents: { ...toolSettings?.agents, max_depth: this.settings.max_depth - 1 } },
    };
  }
}

/** A read-only child keeps its tools on offer, so that its prompt starts as its parent's does and is cached. */
function childGate(gate: Gate, { name, readOnly, limits = OPEN_GATE }: Traits): Gate {
  return {
    offers: (tool) => gate.offers(tool) && limits.offers(tool),
    mayRead: (path, approved) => gate.mayRead(path, approved) && limits.mayRead(path, approved),
    async bannedPaths() {
      const both = await Promise.all([gate.bannedPaths?.(), limits.bannedPaths?.()]);
      return { read: both.flatMap((paths) => paths?.read ?? []), write: both.flatMap((paths) => paths?.write ?? []) };
    },
    whyNotOffered: gate.whyNotOffered?.bind(gate),
    within: (workspace) => childGate(gate.within(workspace), { name, readOnly, limits: limits.within(workspace) }),
    async authorize(tool, accesses, signal, advice) {
      const changes = isChange(tool.effect) || accesses.some(({ kind }) => kind === "write" || kind === "command");
      if (readOnly && changes) return { allowed: false, reason: say("read_only") };
      const verdict = await limits.authorize(tool, accesses, signal);
      const caller = tool.caller ? `${name} › ${tool.caller}` : name;
      return verdict.allowed ? gate.authorize({ ...tool, caller }, accesses, signal, advice) : verdict;
    },
  };
}
