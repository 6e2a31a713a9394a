import { Jeeves } from "../../src/agent/jeeves.js";
import type { JeevesOptions } from "../../src/agent/options.js";
import type { Model, Prices } from "../../src/models/model.js";
import { promptText } from "../../src/models/scripted.js";
import { countTokens, historyAgent, type Input, MarkedCache } from "./bill.js";
import { Forgetting, type Kept, type Said } from "./forgetting.js";

/** Fixed steps to put through the real loop. */
export interface Workload {
  options: Omit<JeevesOptions, "client">;
  /** Gives each reply, and then what a history agent would have been sent as its result. */
  steps: Iterable<{ reply: string; result(texts: string[]): string; said?: Said }>;
}

export interface ReplayOptions extends Pick<JeevesOptions, "memory"> {
  prices: Prices;
  /** Checks each prompt for what was forgotten, which is slow. */
  checkMemory?: boolean;
  afterStep?(step: number): void | Promise<void>;
}

export interface Replay {
  jeeves: Input[];
  history: Input[];
  /** The replies' tokens, which are the same for both. */
  output: number;
  /** The indexes of the requests that follow an answer. */
  followUps: number[];
  kept: Kept;
  /** For each step, without the billing. */
  milliseconds: number[];
}

/** Takes a workload's steps and then an answer, and bills each request for both agents. */
export async function replay(workload: Workload, options: ReplayOptions): Promise<Replay> {
  const { prices, memory, checkMemory, afterStep } = options;
  const cache = new MarkedCache();
  const forgetting = new Forgetting();
  const { kept } = forgetting;
  const outcome: Replay = { jeeves: [], history: [], output: 0, followUps: [], kept, milliseconds: [] };
  let next: { reply: string; said?: Said } = { reply: "" };
  let billing = 0;
  const client: Model = {
    id: "replay",
    info: { contextWindow: 200_000, prices },
    async *stream(request) {
      const start = performance.now();
      const input = cache.bill(request);
      outcome.jeeves.push(input);
      if (checkMemory && next.said) forgetting.check(promptText(request), next.said);
      billing = performance.now() - start;
      yield { type: "text", text: next.reply };
      yield { type: "usage", usage: { ...input, output: 0 } };
      yield { type: "end", reason: "complete" };
    },
  };
  const agent = new Jeeves({ ...workload.options, memory, client });

  const turns: number[] = [];
  for (const step of workload.steps) {
    next = step;
    const request = step.said?.request;
    if (request) agent.primeDirective = request;
    if (request && turns.length > 0) {
      outcome.followUps.push(turns.length);
      turns.push((turns.pop() ?? 0) + countTokens(request));
    }
    const start = performance.now();
    const { calls } = await agent.respondOnce();
    outcome.milliseconds.push(performance.now() - start - billing);
    const failed = calls.find(({ status }) => status !== "ok");
    if (failed || (calls.length === 0 && step.said?.calls.length !== 0)) {
      throw new Error(`Step ${turns.length + 1} did not replay: ${failed?.text ?? step.reply}`);
    }
    outcome.output += countTokens(step.reply);
    turns.push(countTokens(step.reply) + countTokens(step.result(calls.map(({ text }) => text))));
    await afterStep?.(turns.length);
  }
  next = { reply: "Done." };
  await agent.respondOnce();
  await agent.close();
  const [{ input, cacheWrite } = { input: 0, cacheWrite: 0 }] = outcome.jeeves;
  return { ...outcome, history: historyAgent(input + cacheWrite, turns) };
}
