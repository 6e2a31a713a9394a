import * as z from "zod";
import { Jeeves } from "../../src/agent/jeeves.js";
import type { JeevesOptions } from "../../src/agent/options.js";
import type { ModelEvent } from "../../src/models/model.js";
import { ScriptedModel } from "../../src/models/scripted.js";
import { defineTool } from "../../src/toolkit/define-tool.js";
import { scratch } from "../support/scratch.js";

export type Answerer = (directive: string, prompt: string) => string | Error | Promise<string | Error>;

/** A model that answers by the directive in the prompt, and charges a dollar for each reply. */
export function answering(answer: Answerer) {
  return new ScriptedModel(async (prompt) => {
    const text = await answer(directiveOf(prompt), prompt);
    if (text instanceof Error) return text;
    const usage = { input: Math.ceil(prompt.length / 4), output: 1, cacheRead: 0, cacheWrite: 0, cost: 1 };
    return [
      { type: "text", text },
      { type: "usage", usage },
      { type: "end", reason: "complete" },
    ] as ModelEvent[];
  });
}

export function directiveOf(prompt: string): string {
  // A long directive is not repeated at the end: it is the last request in the record.
  const last = [...prompt.matchAll(/^## The user's request.*\n<request>([\s\S]*?)<\/request>/gm)].at(-1)?.[1];
  return /<prime_directive>\n?(.*?)\n?<\/prime_directive>/s.exec(prompt)?.[1] ?? last ?? "";
}

export const COUNT = "<count></count>";

/** An agent whose one tool counts its calls. */
export function agentThat(answer: Answerer, options: Partial<JeevesOptions> = {}) {
  const model = answering(answer);
  const count = defineTool({
    name: "count",
    description: "counts",
    effect: "none",
    parameters: z.object({}),
    state: { calls: 0 },
    status: ({ calls }) => `Counted ${calls}.`,
    execute: (_, { state }) => `now ${++state.calls}`,
  });
  return { model, agent: new Jeeves({ client: model, tools: [count], cwd: scratch(), maxRetries: 0, ...options }) };
}

export const responsesOf = (nodes: readonly { response: string }[]) => nodes.map(({ response }) => response);

/** A promise that the test settles. */
export function latch() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}
