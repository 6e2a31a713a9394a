import { createPatch } from "diff";
import fc from "fast-check";
import { expect, test } from "vitest";
import { editsInDiff } from "../../../tools/files/edit/diff-edits.js";
import { replace } from "../../../tools/files/edit/replace.js";

const RUNS = { seed: 15, numRuns: 500 };
const UNITS = ["  ", "    ", "\t"];

type Line = { depth: number; text: string };
const show = (lines: Line[], unit: string, shift = 0) =>
  lines.map(({ depth, text }) => unit.repeat(depth + shift) + text).join("\n");
const squeezed = (text: string) => text.split("\n").map((line) => line.trim().replace(/\s+/g, " "));
const apply = (text: string, old: string, next: string) => replace(text, { old, next }, 4000).text;

/** A file of distinct lines whose depth changes a level at a time, and a block of it that a model quotes its own way. */
const scenes = fc
  .record({
    steps: fc.array(fc.integer({ min: -1, max: 1 }), { minLength: 3, maxLength: 12 }),
    from: fc.nat(),
    count: fc.integer({ min: 1, max: 5 }),
    unit: fc.constantFrom(...UNITS),
    modelUnit: fc.constantFrom(...UNITS),
    modelDepth: fc.integer({ min: 0, max: 3 }),
  })
  .map(({ steps, from, count, unit, modelUnit, modelDepth }) => {
    let depth = 0;
    const lines = [0, 1, ...steps].map((step, n) => {
      depth = Math.max(0, depth + step);
      return { depth, text: `call_${n}(a, b);` };
    });
    const start = from % lines.length;
    const block = lines.slice(start, start + count);
    const least = Math.min(...block.map((line) => line.depth));
    const fileWith = (middle: Line[]) => `${show(lines.toSpliced(start, block.length, ...middle), unit)}\n`;
    const quote = (quoted: Line[]) => show(quoted, modelUnit, modelDepth - least);
    // Other spacing inside a line keeps the match from being exact.
    const old = quote(block).replaceAll(", ", ",  ");
    return { block, least, modelDepth, unit, modelUnit, file: fileWith(block), fileWith, quote, old };
  });

test("an edit that changes nothing leaves every byte", () => {
  fc.assert(
    fc.property(scenes, ({ file, old }) => void expect(apply(file, old, old)).toBe(file)),
    RUNS,
  );
});

test("a changed line, and a line added beside it, take the file's indentation", () => {
  const property = fc.property(scenes, fc.nat(), ({ block, file, fileWith, quote, old }, pick) => {
    const at = pick % block.length;
    const next = block.toSpliced(at, 1, { ...block[at], text: "changed();" }, { ...block[at], text: "added();" });
    expect(apply(file, old, quote(next))).toBe(fileWith(next));
  });
  fc.assert(property, RUNS);
});

test("a block that only moves left or right keeps its shape, and stops at the margin", () => {
  const property = fc.property(scenes, fc.integer({ min: -3, max: 2 }), (scene, levels) => {
    const { block, least, modelDepth, file, fileWith, quote, old, unit, modelUnit } = scene;
    // With one depth in the quotation, nothing shows how wide the model's levels are.
    fc.pre(modelDepth + levels >= 0 && (unit === modelUnit || block.some(({ depth }) => depth > least)));
    const moved = (by: number) => block.map((line) => ({ ...line, depth: line.depth + by }));
    expect(apply(file, old, quote(moved(levels)))).toBe(fileWith(moved(Math.max(levels, -least))));
  });
  fc.assert(property, RUNS);
});

test("whatever the new text, its words arrive and the other lines stay", () => {
  const texts = fc.array(fc.stringMatching(/^[ \t]{0,9}[a-z$&\\]{1,5}$/), { minLength: 1, maxLength: 5 });
  const property = fc.property(scenes, texts, ({ file, fileWith, old }, next) => {
    const [head, tail] = fileWith([{ depth: 0, text: "\0" }]).split("\0");
    const result = apply(file, old, next.join("\n"));
    expect([result.startsWith(head), result.endsWith(tail)]).toEqual([true, true]);
    expect(squeezed(result.slice(head.length, -tail.length))).toEqual(squeezed(next.join("\n")));
  });
  fc.assert(property, RUNS);
});

test("a loose match in two places is refused", () => {
  fc.assert(
    fc.property(scenes, ({ file, old }) => void expect(() => apply(file + file, old, "x")).toThrow("2 times")),
    RUNS,
  );
});

test("a unified diff gives its new side, with or without a last line break on either", () => {
  const texts = fc
    .tuple(fc.subarray([..."abcdefghijkl"], { minLength: 1 }), fc.constantFrom("", "\n"))
    .map(([lines, end]) => lines.join("\n") + end);
  const property = fc.property(texts, texts, (before, after) => {
    fc.pre(before !== after);
    const diff = createPatch("a", before, after).replace(/^Index.*\n=+\n/, "");
    expect(editsInDiff(diff, before).reduce((text, edit) => replace(text, edit, 4000).text, before)).toBe(after);
  });
  fc.assert(property, RUNS);
});

test("a diff that speaks of the file's end is about the last of equal lines", () => {
  const [edit] = editsInDiff("-}\n\\ No newline at end of file\n+}\n", "}\n}");
  expect(replace("}\n}", edit, 4000).text).toBe("}\n}\n");
});
