import { ToolError } from "../errors.js";
import type { Encoding } from "./encoding.js";
import { diffLines, splitLines } from "./line-diff.js";

/** Unchanged lines are copied as bytes. A changed line takes the ending of the line it replaces, or of its neighbour. */
export function rewriteBytes(original: { text: string; bytes: Buffer; encoding: Encoding }, text: string): Buffer {
  const { bytes, encoding } = original;
  const raw = encoding.decode(bytes);
  const marked = raw.startsWith("\uFEFF");
  const before = splitLines(original.text);
  const after = splitLines(marked ? text.replace(/^\uFEFF/, "") : text);
  const terminator = raw.includes("\n") || !raw.includes("\r") ? "\n" : "\r";
  const starts = lineStarts(bytes, encoding.encode(terminator), marked ? encoding.encode("\uFEFF").length : 0);
  const slice = (from: number, to: number): Buffer =>
    bytes.subarray(starts[from] ?? bytes.length, starts[to] ?? bytes.length);
  const lastEnded = starts.length - 2;
  const endingNear = (index: number): string => {
    const nearest = Math.min(Math.max(index, 0), lastEnded);
    return nearest >= 0 && encoding.decode(slice(nearest, nearest + 1)).endsWith("\r\n") ? "\r\n" : terminator;
  };

  const parts = [bytes.subarray(0, starts[0])];
  let copied = 0;
  for (const { oldStart, oldEnd, newStart, newEnd } of diffLines(before, after)) {
    parts.push(slice(copied, oldStart));
    for (const [offset, line] of after.slice(newStart, newEnd).entries()) {
      const index = Math.min(oldStart + offset, oldEnd - 1);
      const ownEnding = line.endsWith("\r\n") && !before[index]?.endsWith("\r\n");
      const ended = ownEnding ? line : line.replace("\n", endingNear(index));
      parts.push(encodeLine(ended, index < oldStart ? Buffer.alloc(0) : slice(index, index + 1), encoding));
    }
    copied = oldEnd;
  }
  parts.push(slice(copied, starts.length));
  return Buffer.concat(parts);
}

/** The offset of the first line, and the offset after each newline. */
export function lineStarts(bytes: Buffer, newline: Buffer, first: number): number[] {
  const starts = [first];
  const needle = newline.length === 1 ? newline.readUInt8() : newline;
  for (let at = bytes.indexOf(needle, first); at >= 0; at = bytes.indexOf(needle, at + 1)) {
    // In UTF-16 and UTF-32 the same bytes can straddle two characters.
    if (at % newline.length === 0) starts.push(at + newline.length);
  }
  return starts;
}

/** Bytes that do not survive decoding (stray bytes, second spellings) are copied from the ends of the old line. */
function encodeLine(line: string, old: Buffer, encoding: Encoding): Buffer {
  const oldLine = encoding.decode(old);
  if (encoding.encode(oldLine).equals(old)) return encodeStrictly(line, encoding);
  const headBytes = longest(old.length, (n) => line.startsWith(encoding.decode(old.subarray(0, n))));
  const head = old.subarray(0, headBytes);
  const rest = line.slice(encoding.decode(head).length);
  const tailBytes = longest(old.length - headBytes, (n) =>
    rest.endsWith(encoding.decode(old.subarray(old.length - n))),
  );
  const tail = old.subarray(old.length - tailBytes);
  const middle = rest.slice(0, rest.length - encoding.decode(tail).length);
  const joined = middle.includes("\uFFFD") ? undefined : Buffer.concat([head, encodeStrictly(middle, encoding), tail]);
  if (joined && encoding.decode(joined) === line) return joined;
  throw new ToolError(
    `The change would destroy bytes that are not valid ${encoding.name}, shown as \uFFFD. Edit one side of them at a time.`,
  );
}

/** The greatest length up to `limit` that fits. A cut inside a character does not fit, so each probe tries its neighbours. */
function longest(limit: number, fits: (length: number) => boolean): number {
  let [low, high] = [0, limit];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    const found = [0, 1, 2, 3].map((extra) => middle + extra).find((length) => length <= high && fits(length));
    if (found === undefined) high = middle - 1;
    else low = found;
  }
  return low;
}

function encodeStrictly(text: string, encoding: Encoding): Buffer {
  const bytes = encoding.encode(text);
  if (encoding.decode(bytes) === text) return bytes;
  const lacking = [...text].find((character) => encoding.decode(encoding.encode(character)) !== character) ?? text;
  const code = lacking.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0");
  throw new ToolError(
    `The file is in ${encoding.name}, which has no ${JSON.stringify(lacking)} (U+${code}). Nothing was written. Use an escape or another character.`,
  );
}
