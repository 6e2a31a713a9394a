import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { withPendingRead } from "../../src/memory/state.js";
import { upgradeState } from "../../src/memory/upgrade.js";

/** One conversation, as release 99ad306 saved it at four moments. */
const SAVED = JSON.parse(readFileSync("test/fixtures/formats/snapshots-1.json", "utf8"));
const STEPS = ["calls 5", "calls 6", "calls 7", "calls 8", "calls 9"];
const ANSWERED = [
  ...["request How do I get there?", "calls 1", "answer 2"],
  ...["request Where do I sleep?", "calls 3", "addition Near the sea.", "answer 4"],
];
const ORDER = {
  unsent: ["request How do I get there?"],
  answered: ANSWERED,
  asked: [...ANSWERED, "request What can I do?"],
  working: [
    ...[...ANSWERED, "request What can I do?", ...STEPS, "answer 10", "request Where do I eat?"],
    ...["notice It began to rain.", "calls 11", "addition No fish.", "notice The rain stopped."],
  ],
};

function entriesOf(state) {
  const { record, recent } = withPendingRead(state).memory;
  return [...record.blocks.flat(), ...recent.flatMap(({ entries = [] }) => entries)];
}
const textsOf = (state, wanted) => entriesOf(state).flatMap(({ kind, text }) => (kind === wanted ? [text] : []));
const outline = (state) =>
  entriesOf(state)
    .filter(({ kind }) => kind !== "remark")
    .map(({ kind, step, text }) => `${kind} ${kind === "calls" || kind === "answer" ? step : text}`);

describe.each([
  ["with", (moment) => SAVED[moment].records],
  ["without", () => []],
])("%s its records", (_, recordsAt) => {
  test.each(Object.entries(ORDER))("a run saved when %s has each message and step once, in order", (moment, order) => {
    const upgraded = upgradeState(SAVED[moment].state, recordsAt(moment));
    expect(outline(upgraded)).toEqual(order);
    const { step, answer, usage } = SAVED[moment].state;
    expect(upgraded).toMatchObject({ step, answer, usage });
  });

  test("the last two answers are whole", () => {
    const answers = textsOf(upgradeState(SAVED.answered.state, recordsAt("answered")), "answer");
    expect(answers).toEqual([expect.stringMatching(/End of Take/), expect.stringMatching(/End of Stay/)]);
  });
});

test("the journal brings back the remarks and answers that format 1 had let go", () => {
  const upgraded = upgradeState(SAVED.working.state, SAVED.working.records);
  expect(textsOf(upgraded, "remark").slice(0, 3)).toEqual(["Ferries first.", "Inns next.", "Walk 1 now."]);
  expect(textsOf(upgraded, "answer")[0]).toContain("End of Take the early ferry.");
  expect(upgraded.memory.record.omitted).toEqual({});
});

test("the records of later steps, and those of another run, stay out", () => {
  const { state } = SAVED.answered;
  expect(outline(upgradeState(state, SAVED.working.records))).toEqual(ANSWERED);
  const foreign = [{ type: "request", step: 0, text: "Something else." }];
  expect(outline(upgradeState(state, foreign))).toEqual(ANSWERED);
});

test("a message that was sent twice stands at both its places", () => {
  const state = JSON.parse(JSON.stringify(SAVED.asked.state).replace(/How do I get there|What can I do/g, "Go on"));
  expect(outline(upgradeState(state, []))).toEqual(["request Go on?", ...ANSWERED.slice(1), "request Go on?"]);
});

test("without the journal, the record says what format 1 had dropped", () => {
  const state = structuredClone(SAVED.working.state);
  state.memory.ledger = state.memory.ledger.filter(({ step }) => step > 2);
  state.directive.forgotten = 3;
  expect(upgradeState(state, []).memory.record.omitted).toEqual({ calls: 2, requests: 3 });
});

test("what was learned of the model's token counts is kept", () => {
  const state = { ...SAVED.answered.state, tokenScale: { model: "mine", factor: 1.3 } };
  expect(upgradeState(state, []).learned).toEqual({ model: "mine", tokenScale: 1.3 });
});
