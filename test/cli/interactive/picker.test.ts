import { expect, test } from "vitest";
import { matchingItems, pickByAsking } from "../../../src/cli/interactive/picker.js";
import { answerTo } from "../../../src/cli/interactive/surface.js";

const items = [
  { label: "large", description: "slower than small" },
  { label: "small-fast" },
  { label: "Small", description: "cheap" },
];
const picker = { title: "Which?", items };
const custom = (label) => ({ label });
const labels = (found) => found.map(({ label }) => label);

/** Picks with these typed lines, and gives the item with the questions and warnings on the way. */
async function typed(from, ...lines) {
  const [asked, printed] = [[], []];
  const ask = async (question) => {
    asked.push(question);
    return lines.length > 0 ? answerTo(question, lines.shift()) : undefined;
  };
  return { item: await pickByAsking(from, { ask, print: (text) => printed.push(text) }), asked, printed };
}

test("a whole label comes first, then labels, then descriptions", () => {
  expect(labels(matchingItems(picker, "small"))).toEqual(["Small", "small-fast", "large"]);
});

test("every word must occur, in any order", () => {
  expect(labels(matchingItems(picker, " CHEAP sm "))).toEqual(["Small"]);
});

test("what was typed is offered last, unless it is a label", () => {
  expect(labels(matchingItems({ ...picker, custom }, "fast"))).toEqual(["small-fast", "fast"]);
  expect(labels(matchingItems({ ...picker, custom }, "large"))).toEqual(["large"]);
});

test("in plain text, a number or a whole label chooses", async () => {
  expect((await typed(picker, "2")).item).toBe(items[1]);
  expect((await typed(picker, "small")).item).toBe(items[2]);
});

test("in plain text, words narrow the list, and a search that finds nothing leaves it", async () => {
  const { item, asked, printed } = await typed(picker, "fast", "nothing", "1");
  expect(item).toBe(items[1]);
  expect(asked.map(({ options }) => options.length)).toEqual([3, 1, 1]);
  expect(printed).toEqual(['Nothing matches "nothing". An empty answer cancels.']);
});

test("in plain text, a long list is cut, and a search reaches the rest", async () => {
  const many = Array.from({ length: 500 }, (_, n) => ({ label: `item ${n}.` }));
  const { item, asked } = await typed({ title: "Which?", items: many }, "499", "1");
  expect(asked[0].hint).toContain("480 more");
  expect(item).toBe(many[499]);
});

test("items that read alike can each be chosen", async () => {
  const twins = [{ label: "go on" }, { label: "go on" }];
  expect((await typed({ title: "Which?", items: twins }, "2")).item).toBe(twins[1]);
});

test("no answer chooses nothing", async () => {
  expect((await typed(picker)).item).toBeUndefined();
});
