import { Jeeves } from "../../src/agent/jeeves.js";
import type { JeevesOptions } from "../../src/agent/options.js";
import type { Model } from "../../src/models/model.js";
import { countTokens, historyAgent, type Input, MarkedCache, WRITE_PRICE } from "./bill.js";

/** Fixed steps to put through the real loop. */
export interface Workload {
  options: Omit<JeevesOptions, "client">;
  /** Gives each reply, and then what a history agent would have been sent as its result. */
  steps: Iterable<{ reply: string; result(texts: string[]): string }>;
}

export interface Replay {
  jeeves: Input[];
  history: Input[];
  folds: number;
  /** For each step, without the billing. */
  milliseconds: number[];
}

/** Takes a workload's steps and then an answer, and bills each request for both agents. */
export async function replay(
  workload: Workload,
  readPrice: number,
  afterStep?: (step: number) => void | Promise<void>,
): Promise<Replay> {
  const cache = new MarkedCache();
  const outcome: Replay = { jeeves: [], history: [], folds: 0, milliseconds: [] };
  let reply = "";
  let billing = 0;
  const client: Model = {
    id: "replay",
    info: { contextWindow: 200_000, prices: { input: 1, output: 0, cacheRead: readPrice, cacheWrite: WRITE_PRICE } },
    async *stream(request) {
      const start = performance.now();
      const input = cache.bill(request);
      outcome.jeeves.push(input);
      billing = performance.now() - start;
      yield { type: "text", text: reply };
      yield { type: "usage", usage: { ...input, output: 0 } };
      yield { type: "end", reason: "complete" };
    },
  };
  const agent = new Jeeves({ ...workload.options, client });
  agent.on(({ type }) => {
    if (type === "fold") outcome.folds += 1;
  });

  const turns: number[] = [];
  for (const step of workload.steps) {
    ({ reply } = step);
    const start = performance.now();
    const { calls } = await agent.respondOnce();
    outcome.milliseconds.push(performance.now() - start - billing);
    const failed = calls.find(({ status }) => status !== "ok");
    if (failed || calls.length === 0)
      throw new Error(`Step ${turns.length + 1} did not replay: ${failed?.text ?? reply}`);
    turns.push(countTokens(reply) + countTokens(step.result(calls.map(({ text }) => text))));
    await afterStep?.(turns.length);
  }
  reply = "Done.";
  await agent.respondOnce();
  await agent.close();
  const [{ input, cacheWrite } = { input: 0, cacheWrite: 0 }] = outcome.jeeves;
  return { ...outcome, history: historyAgent(input + cacheWrite, turns) };
}
