import type { ZodObject } from "zod";
import type { Jeeves } from "../agent/jeeves.js";
import { UsageError } from "../errors.js";
import type { AgentEvent, CallDetails } from "../events/events.js";
import type { View } from "../memory/view.js";
import type { Access, Effect } from "../permissions/gate.js";
import type { Workspace } from "../workspace/workspace.js";
import { copyTool, defiesCopying } from "./copy-tool.js";

/** Without a schema, each parameter is its text, or a list of texts when it was repeated. */
export type ToolArguments = Record<string, unknown>;

/** Something the model can call. Built-in tools and users' tools share this contract. */
export abstract class Tool<Args = ToolArguments> {
  /** The closing tag of a call, such as `</clock>`. It gives the tool its name. */
  abstract readonly stopToken: string;
  /** A stopping call ends the reply. Otherwise the call runs in the background while the reply goes on. */
  stopping = true;
  /** A look ends the reply, but the looks that directly follow it run too, in the same step. */
  declare look?: boolean;
  /** Its status is sent afresh at every step, however long, so that no earlier version stays in the prompt. */
  declare volatileStatus?: boolean;
  effect: Effect = "execute";
  /** The tool is enabled only while these are, given as tools or by name. */
  dependencies: readonly (AnyTool | string)[];
  /** Converts and validates the arguments before `access` and `execute` see them. */
  declare readonly parameters?: ZodObject;
  /** JSON Schema for the arguments, for a tool without `parameters`. Only its top level is checked. */
  declare readonly inputSchema?: Record<string, unknown>;
  /** A JSON value that is saved, restored and forked with the run. */
  declare state?: unknown;
  /** Set it to false to take the tool, and those that depend on it, out of the prompt. */
  declare enabled?: boolean;
  declare readonly metadata?: ToolMetadata;

  constructor({ dependencies = [] }: { dependencies?: readonly (AnyTool | string)[] } = {}) {
    this.dependencies = dependencies;
  }

  get name(): string {
    return this.stopToken.slice(2, -1);
  }

  /**
   * Teaches the model the call. Keep it the same from step to step: it is part of the cached prefix. A tool whose
   * description is empty only shows its status and views.
   */
  abstract get systemDescription(): string;

  /** The tool's current state in a few lines, shown in every prompt. */
  get statusPrompt(): string {
    return "";
  }

  /** Returns the result for the model. A throw becomes a failed result. */
  abstract execute(args: Args, context: ToolContext): ToolOutput | Promise<ToolOutput>;

  /** What the call would touch. Without this, a `write` or `execute` tool is approved by its arguments. */
  access?(args: Args, context: ToolContext): readonly Access[] | Promise<readonly Access[]>;

  /** Larger state, such as open files. Asked for before every step, and before `statusPrompt`. */
  views?(context: AgentContext): readonly View[] | Promise<readonly View[]>;

  /** Releases processes and connections. The tool may be used again afterwards. */
  close?(): void | Promise<void>;

  snapshot(): unknown {
    return structuredClone(this.state);
  }

  restore(snapshot: unknown): void {
    this.state = structuredClone(snapshot);
  }

  /** An independent copy for a forked agent. Override it if the tool holds a process or a connection. */
  fork(): Tool<Args> {
    const snapshot = this.snapshot();
    if (defiesCopying(this)) {
      if (snapshot === undefined) return this;
      throw new UsageError(
        `${this.name} has state and #private fields, so it cannot be copied. Give it a fork() method.`,
      );
    }
    const copy = copyTool(this);
    if (snapshot !== undefined) copy.restore(snapshot);
    return copy;
  }
}

export type AnyTool = Tool<unknown>;

export type ToolOutput = string | ToolResult;

export interface ToolResult {
  /** For the model. Its first line stands for the call in the record and on the screen, so put the outcome there. */
  text: string;
  failed?: boolean;
  /** For the screen and for programs. The model never sees it. */
  details?: CallDetails;
  /** A view or the status shows what the call wrote, so the prompt need not repeat the payloads. */
  shownInView?: boolean;
  /** The call waited on live work, so repeating it does not mean that the model is stuck. */
  waiting?: boolean;
}

/** What a tool may know about the agent that it serves. */
export interface AgentContext {
  agent: Jeeves;
  workspace: Workspace;
  /** The number of the step under way, from 1. */
  step: number;
  /** About how many characters one result or view can have without being cut. */
  room: number;
  /** The user's settings for this tool. The tool validates them. */
  settings: Readonly<Record<string, unknown>>;
  /** The variables for child processes, with the model's keys taken out. */
  environment: Readonly<Record<string, string>>;
  /** A mutable JSON value that several tools share under one key. It is saved and forked with the run. */
  shared<State>(key: string, initial: () => State): State;
  /** Whether a file may be read without approval. */
  mayRead(path: string): boolean;
}

export interface ToolContext extends AgentContext {
  /** Aborted on an interrupt or a timeout. */
  signal: AbortSignal;
  /** Streams output to the user while the call runs. */
  progress(text: string): void;
  emit(event: AgentEvent): void;
  /** Resolves to undefined when there is no user to ask, or the user declines. */
  ask(question: Question): Promise<string | undefined>;
  /** For accesses that come to light while the call runs. Throws when they are refused. */
  authorize(accesses: readonly Access[]): Promise<void>;
}

export interface Question {
  text: string;
  options?: readonly string[];
  /** The answer is a password: it is not echoed, stored or shown to the model. */
  secret?: boolean;
}

/** For people, in `/tools`. Whatever is left out is derived. */
export interface ToolMetadata {
  displayName?: string;
  description?: string;
  group?: string;
  icon?: string;
  color?: string;
  /** Lower comes first. */
  weight?: number;
  /** A core tool is described in the first prompt, and cannot be switched off. */
  core?: boolean;
  visible?: boolean;
  /** It only shows its status and views. It is never listed or called, and every sub-agent has it. */
  passive?: boolean;
  usageGuide?: string;
}
