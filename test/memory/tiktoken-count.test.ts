import { readFileSync } from "node:fs";
import { get_encoding } from "tiktoken";
import { expect, test } from "vitest";
import { tiktokenCount } from "../../src/memory/tokens/tiktoken-count.js";

const o200k = get_encoding("o200k_base");

test.each([
  ["code", readFileSync("src/memory/prompt/compose.ts", "utf8")],
  ["prose", readFileSync("LICENSE", "utf8")],
  ["mixed scripts", "DON'T say it's 1234567 \t\r\n\n  // Grüße\u00a0\ud83d ->\n".repeat(40)],
])("counting %s word by word gives at least tiktoken's count, and not much more", (_, text) => {
  const whole = o200k.encode_ordinary(text).length;
  expect(tiktokenCount(text)).toBeGreaterThanOrEqual(whole);
  expect(tiktokenCount(text)).toBeLessThan(whole * 1.3);
});
