import { appendFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ValueFile } from "../../src/runs/value-file.js";
import { scratch } from "../support/scratch.js";

const newPath = () => join(scratch(), "value.jsonl");

/** Few keys and few leaves, so that one value often resembles the last. */
const { object } = fc.letrec((tie) => ({
  object: fc
    .array(fc.tuple(fc.constantFrom("a", "b", "0", "1", "__proto__", "toJSON"), tie("value")), { maxLength: 4 })
    .map(Object.fromEntries),
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, "", "x\n", null, undefined, Number.NaN, new Date(0), () => 0),
    fc.array(tie("value"), { maxLength: 3 }),
    tie("object"),
  ),
}));

test("after each save the file reads as the value's JSON, with its keys in order", () => {
  const path = newPath();
  fc.assert(
    fc.property(fc.array(object, { minLength: 2, maxLength: 12 }), (values) => {
      const file = new ValueFile(path);
      for (const value of values) {
        file.save({ value });
        expect(JSON.stringify(new ValueFile(path).read())).toBe(JSON.stringify({ value }));
      }
    }),
    { seed: 1, numRuns: 400 },
  );
});

test("a save writes only what changed", () => {
  const path = newPath();
  const file = new ValueFile(path);
  const value = { texts: ["x".repeat(10_000), "more"] };
  file.save({ texts: ["x".repeat(10_000)] });
  file.save(value);
  expect(file.read()).toEqual(value);
  expect(statSync(path).size).toBeLessThan(10_100);
});

test("the file stays bounded, and is made again when it was deleted", () => {
  const path = newPath();
  const file = new ValueFile(path);
  for (let save = 0; save < 100; save++) file.save({ fixed: 1, text: `${save}`.repeat(50_000) });
  expect(statSync(path).size).toBeLessThan(800_000);
  for (const text of ["a", "b"]) {
    rmSync(path);
    file.save({ fixed: 1, text });
    expect(file.read()).toEqual({ fixed: 1, text });
  }
});

test("a save that was cut short gives the one before it, and the next process saves whole", () => {
  const path = newPath();
  const file = new ValueFile(path);
  for (const step of [1, 2]) file.save({ step });
  appendFileSync(path, '{"step":[3');
  const reopened = new ValueFile(path);
  expect(reopened.read()).toEqual({ step: 2 });
  reopened.save({ step: 4 });
  expect(reopened.read()).toEqual({ step: 4 });
});
