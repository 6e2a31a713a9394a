import { applyPatch } from "diff";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { unifiedDiff } from "../../src/workspace/line-diff.js";
import { decodeText, encodeText } from "../../src/workspace/text-file.js";

const RUNS = { seed: 4, numRuns: 400 };
const FORMS = [
  ["utf8", "", "aé→😀 \t"],
  ["utf8", "\uFEFF", "aé→😀 \t"],
  // U+0A00 and U+0100 side by side hold the bytes of a newline.
  ["utf16le", "\uFEFF", "a\u0a00\u0100😀 "],
  ["utf16be", "\uFEFF", "a\u0a00\u0100😀 "],
  ["windows-1252", "", "abcdé€ "],
  ["Shift_JIS", "", "aソ表です "],
];

const words = (alphabet: string) => fc.string({ unit: fc.constantFrom(...alphabet), maxLength: 12 });
const ending = fc.constantFrom("\n", "\r\n");

test.each(FORMS)("in %s%j, replacing one line leaves every other byte", async (encoding, mark, alphabet) => {
  const lines = fc.array(fc.tuple(words(alphabet), ending), { minLength: 1, maxLength: 12 });
  const property = fc.asyncProperty(lines, fc.nat(), words("xyz "), fc.boolean(), async (lines, pick, word, ended) => {
    const target = pick % lines.length;
    const file = (middle: string) => {
      const text = lines.map(([line, end], index) => (index === target ? line + middle : line) + end).join("");
      return iconv.encode(mark + (ended ? text : text.replace(/\r?\n$/, "")), encoding);
    };
    const before = decodeText(file(" OLD"));
    expect(encodeText(before.text.replace("OLD", `NEW${word}`), before).bytes).toEqual(file(` NEW${word}`));
  });
  await fc.assert(property, RUNS);
});

test("whatever bytes are taken for text, an edit changes only its own or is refused", async () => {
  const byte = fc.oneof(fc.integer({ min: 0x20, max: 0xff }), fc.constantFrom(10, 13, 32, 97, 0xc3, 0xa9));
  const noise = fc.array(byte, { maxLength: 60 }).map((bytes) => Buffer.from(bytes));
  let written = 0;
  const property = fc.asyncProperty(noise, noise, async (head, tail) => {
    const file = (word: string) => Buffer.concat([head, Buffer.from(`    ${word}    `), tail]);
    const before = decodeText(file("OLD"));
    fc.pre(before?.text.includes("OLD"));
    expect(encodeText(before.text, before).bytes).toEqual(before.bytes);
    let after: Buffer;
    try {
      after = encodeText(before.text.replace("OLD", "NEWER"), before).bytes;
    } catch (error) {
      return void expect(error.name).toBe("ToolError");
    }
    written++;
    expect(after).toEqual(file("NEWER"));
  });
  await fc.assert(property, { ...RUNS, numRuns: 2000 });
  expect(written).toBeGreaterThan(1900);
});

test("any text that is written reads back the same, whatever the file's endings were", async () => {
  const text = fc.array(fc.tuple(words("ab"), ending)).map((lines) => lines.flat().join(""));
  const property = fc.asyncProperty(text, words("ab\n"), async (old, next) => {
    expect(encodeText(next, decodeText(Buffer.from(old))).text).toBe(next);
  });
  await fc.assert(property, RUNS);
});

test("a diff, applied by another library, gives the new text", () => {
  const text = fc.string({ unit: fc.constantFrom("a\n", "b\n", "c\n", "\n", "d"), maxLength: 40, size: "max" });
  const property = fc.property(text, text, (before, after) => {
    expect(applyPatch(before, unifiedDiff("f", before, after))).toBe(after);
  });
  fc.assert(property, RUNS);
});

test.each(['{"city": "Köln", "n": 1}', "Bo,Köln"])("%s, which many code pages share, is Western", async (text) => {
  const before = decodeText(Buffer.from(text, "latin1"));
  expect(encodeText(`${text} Genève`, before).bytes).toEqual(Buffer.from(`${text} Genève`, "latin1"));
});
