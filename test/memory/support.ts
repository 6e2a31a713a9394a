import { get_encoding } from "tiktoken";
import * as z from "zod";
import { defineTool, type ModelRequest, NotesTool, RecallTool, TodoTool, Tool, type View } from "../../src/index.js";
import { promptText } from "../../src/models/scripted.js";
import { call, harness } from "../support/agent.js";

export const encoder = get_encoding("o200k_base");
export const tokensOf = (request: ModelRequest) => encoder.encode_ordinary(promptText(request)).length;
export const LINES = { code: "const value = compute(index, 42);", chinese: "測試一二三龘靐齉", emoji: "😀🧑‍🚀𝔘𝔫𝔦" };
export const lines = (count: number, label: string, kind: keyof typeof LINES = "code") =>
  Array.from({ length: count }, (_, index) => `${label}:${index} ${LINES[kind]}`).join("\n");
const parameters = z.object({
  label: z.string(),
  count: z.int(),
  kind: z.enum(["code", "chinese", "emoji"]).optional(),
});

export const print = defineTool({
  name: "print",
  description: "",
  parameters,
  execute: ({ count, label, kind }) => `printed ${label}\n${lines(count, label, kind)}`,
});

class Desk extends Tool<z.output<typeof parameters>> {
  stopToken = "</open>";
  systemDescription = "<open></open>";
  parameters = parameters;
  open = new Map<string, View>();
  execute({ label, count, kind }: z.output<typeof parameters>, { step }: { step: number }) {
    const close = () => this.open.delete(label);
    this.open.set(label, { id: label, title: label, text: lines(count, label, kind), usedAt: step, close });
    return "opened";
  }
  views() {
    return [...this.open.values()];
  }
}

export const setUp = (options = {}) => {
  const desk = new Desk();
  return { desk, ...harness({ tools: [print, desk, new TodoTool(), new NotesTool(), new RecallTool()], ...options }) };
};

/** Takes steps with bulky results, and gives how many of them folded. */
export async function work({ step, events }: ReturnType<typeof setUp>, steps: number, remark = (_: number) => "") {
  const folds = () => events.filter(({ type }) => type === "fold").length;
  const before = folds();
  for (let label = 1; label <= steps; label++) await step(remark(label) + call("print", { label, count: 80 }));
  return folds() - before;
}
