import { expect, test } from "vitest";
import { countTokens, historyAgent, MarkedCache } from "../../bench/cost/bill.js";

const system = "word ".repeat(1500);
const [long, short] = [countTokens(system), countTokens("one")];
const request = (...blocks: [string, boolean?][]) => ({
  system,
  blocks: blocks.map(([text, cache]) => ({ type: "text" as const, text, cache })),
});

test("an entry is written only at a mark, and read only while the prefix is the same", () => {
  const cache = new MarkedCache();
  expect(cache.bill(request(["one", true], ["two"]))).toEqual({ cacheRead: 0, cacheWrite: long + short, input: short });
  expect(cache.bill(request(["one"], ["two", true]))).toEqual({ cacheRead: long + short, cacheWrite: short, input: 0 });
  expect(cache.bill(request(["six"], ["two", true]))).toEqual({ cacheRead: long, cacheWrite: 2 * short, input: 0 });
});

test("a read looks back twenty blocks, and a short prefix is never cached", () => {
  const cache = new MarkedCache();
  cache.bill(request(["one", true]));
  expect(cache.bill(request(...Array(21).fill(["one"]), ["two", true])).cacheRead).toBe(long);
  expect(cache.bill({ system: "one", blocks: [] })).toEqual({ cacheRead: 0, cacheWrite: 0, input: short });
});

test("the baseline pays in full for each token once", () => {
  expect(historyAgent(100, [10, 5]).map(({ cacheRead, cacheWrite }) => [cacheRead, cacheWrite])).toEqual([
    [0, 100],
    [100, 10],
    [110, 5],
  ]);
});
