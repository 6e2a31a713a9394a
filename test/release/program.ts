// A program written against release 99ad306. It must compile and run, unchanged, against every later package.
import assert from "node:assert/strict";
import {
  type Access,
  type AgentContext,
  type AgentEvent,
  type Approval,
  type ApprovalRequest,
  AskUserTool,
  builtInTools,
  type CallResult,
  CloseFileTool,
  CodeSearch,
  type CodeSearchOptions,
  DeleteFileTool,
  defineTool,
  EditFileTool,
  FindLikeTool,
  Jeeves,
  JeevesError,
  type JeevesOptions,
  ListFilesTool,
  LoadTool,
  type Model,
  ModelError,
  type ModelEvent,
  type ModelRequest,
  mcpServer,
  NotesTool,
  type PermissionOptions,
  ReadFileTool,
  RecallTool,
  type RunResult,
  ScriptedModel,
  SearchInFilesTool,
  type SearchResult,
  SetFileContentTool,
  type Snapshot,
  type StepResult,
  TerminalTool,
  TodoTool,
  Tool,
  type Toolbox,
  type ToolContext,
  type ToolDefinition,
  type ToolEntry,
  ToolError,
  type ToolResult,
  type Usage,
  UsageError,
  type View,
} from "jeevescli";
import {
  type BranchOptions,
  branch,
  branchWhile,
  type Condition,
  chain,
  chainWhile,
  conditions,
  type Dispatched,
  FlowError,
  type FlowNode,
  type FlowOptions,
  parBranch,
  parBranchWhile,
  parDispatch,
  promptFor,
  promptWhile,
  type Recombinator,
  recombine,
  singlePrompt,
  treeOfThought,
  type WhileOptions,
} from "jeevescli/flows";
import * as z from "zod";

export type Named = [BranchOptions, Condition, Dispatched<string>, FlowOptions, Recombinator, WhileOptions];
export type Searching = [CodeSearchOptions, SearchResult];

class Board extends Tool {
  readonly stopToken = "</board>";
  override stopping = false;
  override state = { lines: [] as string[] };

  get systemDescription(): string {
    return "<board><line>text</line></board>";
  }

  override get statusPrompt(): string {
    return `${this.state.lines.length} on the board`;
  }

  override access(): Access[] {
    return [{ kind: "action", description: "Write on the board" }];
  }

  override views({ step }: AgentContext): View[] {
    return [{ id: "board", title: "the board", text: this.state.lines.join("\n"), usedAt: step }];
  }

  execute({ line }: Record<string, unknown>, context: ToolContext): ToolResult {
    if (typeof line !== "string") throw new ToolError("Give a line.");
    context.progress(`step ${context.step} in ${context.workspace.root}, room ${context.room}`);
    context.shared("writes", () => ({ count: 0 })).count += 1;
    this.state.lines.push(line);
    return { text: "Written.", shownInView: true, details: { line } };
  }
}

const parameters = z.object({ n: z.number() });
const definition: ToolDefinition<typeof parameters, { calls: number }> = {
  name: "double",
  description: "Doubles a number.",
  parameters,
  effect: "none",
  state: { calls: 0 },
  status: ({ calls }) => `doubled ${calls} times`,
  execute: ({ n }, { state }) => `doubled to ${(n * 2).toFixed()} in call ${++state.calls}`,
};
const entry: ToolEntry = {
  name: "maths",
  summary: "do sums",
  effect: "none",
  actions: [{ name: "double" }],
  load: async (): Promise<Toolbox> => ({ tools: [defineTool(definition)], guide: "Use it for sums." }),
};

const asked: ApprovalRequest[] = [];
const permissions: PermissionOptions = {
  mode: "default",
  profile: "full",
  allowed: ["double"],
  disallowed: ["delete_file"],
  needsApproval: [],
  approve: async (request): Promise<Approval> => {
    asked.push(request);
    return { answer: "yes" };
  },
};
const events: AgentEvent[] = [];
const wrapped: string[] = [];
const client = new ScriptedModel([
  "<board><line>hello</line></board><double><n>21</n></double>",
  (prompt) => /doubled to \d+/.exec(prompt)?.[0] ?? "lost",
  "Again.",
]);
const options: JeevesOptions = {
  client,
  primeDirective: "Double 21.",
  tools: [new Board(), entry, new TodoTool(), new NotesTool(), new RecallTool(), new AskUserTool(), new LoadTool()],
  toolSettings: { board: { timeout: 5 } },
  instructions: "Be brief.",
  cwd: process.cwd(),
  environment: {},
  permissions,
  effort: "low",
  nativeTools: false,
  execution: "sequential",
  budget: 8000,
  maxSteps: 10,
  maxCost: Number.POSITIVE_INFINITY,
  maxOutputTokens: 1000,
  maxRetries: 0,
  retryDelayMs: 0,
  firstTokenTimeoutMs: 60_000,
  idleTimeoutMs: 60_000,
  middleware: [
    (call, next) => {
      wrapped.push(`${call.tool.name} ${call.tool.effect} ${call.accesses.length} ${typeof call.root}`);
      return next();
    },
  ],
  ask: async ({ text }) => text,
  onChunk: (text: string) => void text,
  onEvent: (event) => events.push(event),
};

const jeeves = new Jeeves(options);
const result: RunResult = await jeeves.run({ signal: new AbortController().signal });
assert.deepEqual([result.status, result.answer, result.steps], ["answered", "doubled to 42", 2]);
assert.deepEqual(wrapped, ["board execute 1 string", "double none 0 string"]);
assert.equal(asked.length, 1);
assert.equal(events.at(-1)?.type, "run_end");

const usage: Usage = jeeves.usage;
const budget: number = jeeves.options.budget;
assert.ok(usage.input + usage.cacheRead + usage.cacheWrite > 0 && budget === 8000 && jeeves.remainingCost > 0);

const snapshot: Snapshot = JSON.parse(JSON.stringify(jeeves.snapshot()));
jeeves.primeDirective = "Once more.";
jeeves.steer("Quickly.");
jeeves.tell("The kettle boiled.");
jeeves.configure({ maxSteps: 5 });
jeeves.on(() => {})();
const step: StepResult = await jeeves.respondOnce();
assert.deepEqual([step.step, step.text, step.calls, step.answer, step.stuck], [3, "Again.", [], "Again.", false]);
const call: CallResult = await jeeves.invoke("todo", { add: "Rest" });
assert.deepEqual([call.tool, call.status], ["todo", "ok"]);
jeeves.restore(snapshot);
assert.equal(jeeves.primeDirective, "Double 21.");
assert.ok(jeeves.tools.list().length > 0 && jeeves.tools.get("board") instanceof Board);
const preview = await jeeves.previewPrompt();
assert.ok(preview.system.includes("Be brief.") && preview.blocks.length > 0 && preview.tokens <= preview.budget);
assert.equal(
  preview.parts.reduce((sum, { tokens }) => sum + tokens, 0),
  preview.tokens,
);

const own: Model = {
  id: "mine",
  info: { contextWindow: 32_000, prices: { input: 1, output: 5, cacheRead: 0.1, cacheWrite: 1.25 } },
  async *stream({ system, blocks }: ModelRequest): AsyncIterable<ModelEvent> {
    yield { type: "text", text: system && blocks.length > 0 ? "Mine. DONE" : "" };
    yield { type: "usage", usage: { input: 1, output: 1, cacheRead: 0, cacheWrite: 0 } };
    yield { type: "end", reason: "complete" };
  },
};
const fork = jeeves.fork({ client: own });
const node: FlowNode = await singlePrompt(fork, "Who answers?");
assert.equal(node.response, "Mine. DONE");
assert.equal((await chain(fork, ["One.", "Two."])).length, 2);
assert.equal((await promptWhile(fork, "Go.", { until: conditions.saidDone })).length, 1);
await Promise.all([jeeves.close(), fork.close()]);

const files = [ReadFileTool, CloseFileTool, SetFileContentTool, EditFileTool, DeleteFileTool, ListFilesTool];
for (const Class of [...files, SearchInFilesTool, FindLikeTool, TerminalTool]) assert.ok(new Class() instanceof Tool);
for (const error of [new UsageError("no"), new ModelError("fatal", "no", 1)]) assert.ok(error instanceof JeevesError);
const flows = [branch, branchWhile, chainWhile, parBranch, parBranchWhile, parDispatch, promptFor, recombine];
for (const flow of [...flows, treeOfThought, FlowError, CodeSearch]) assert.equal(typeof flow, "function");
assert.equal(mcpServer("docs", { command: "none" })?.name, "docs");
assert.ok(builtInTools.length > 0);

// @ts-expect-error This is an error only if the types really arrived.
export const wrong: number = result.answer;
console.log("Release 99ad306's program works.");
