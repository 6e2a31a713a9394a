import { ToolError } from "../../../src/errors.js";
import type { Image } from "../../../src/models/model.js";
import { formatSize } from "../../../src/workspace/text-file.js";
import { say } from "../words.js";

/** A provider refuses the whole request over one image past these limits. The bytes make 5 MB of base64. */
const MAX_BYTES = 3.75 * 1024 * 1024;
const MAX_SIDE = 8000;

/** By the first bytes, in hex: a name can lie, and providers check. */
const SIGNATURES = [
  [/^89504e470d0a1a0a/, "image/png"],
  [/^ffd8ff/, "image/jpeg"],
  [/^474946383[79]61/, "image/gif"],
  [/^52494646.{8}57454250/, "image/webp"],
] as const;

/** Undefined when the bytes are not an image that models take. */
export function imageIn(bytes: Buffer, name: string): Image | undefined {
  const head = bytes.toString("hex", 0, 12);
  const mediaType = SIGNATURES.find(([signature]) => signature.test(head))?.[1];
  if (!mediaType) return undefined;
  const side = longestSide(bytes, mediaType);
  if (side === 0) throw new ToolError(say("image-damaged", { name }));
  if (bytes.length > MAX_BYTES || side > MAX_SIDE) {
    throw new ToolError(say("image-large", { name, size: formatSize(MAX_BYTES), side: MAX_SIDE }));
  }
  return { mediaType, data: bytes.toString("base64") };
}

/** In pixels, or 0 when the file is cut short. */
function longestSide(bytes: Buffer, mediaType: Image["mediaType"]): number {
  if (bytes.length < 26) return 0;
  if (mediaType === "image/jpeg") return jpegSide(bytes);
  if (mediaType === "image/webp") return bytes.length < 30 ? 0 : webpSide(bytes);
  if (mediaType === "image/gif") return Math.max(bytes.readUInt16LE(6), bytes.readUInt16LE(8));
  return bytes.lastIndexOf("IEND") < 0 ? 0 : Math.max(bytes.readUInt32BE(16), bytes.readUInt32BE(20));
}

/** Skips from segment to segment until the start of a frame, which is any marker C0-CF but C4, C8 and CC. */
function jpegSide(bytes: Buffer): number {
  for (let at = 2; at + 9 <= bytes.length; ) {
    const marker = bytes.readUInt8(at + 1);
    const frame = marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);
    if (frame) return Math.max(bytes.readUInt16BE(at + 5), bytes.readUInt16BE(at + 7));
    at += marker === 0xff ? 1 : 2 + bytes.readUInt16BE(at + 2);
  }
  return 0;
}

/** The extended, lossless and lossy forms each keep the size in their own way. */
function webpSide(bytes: Buffer): number {
  const form = bytes.toString("latin1", 12, 16);
  if (form === "VP8X") return 1 + Math.max(bytes.readUIntLE(24, 3), bytes.readUIntLE(27, 3));
  if (form === "VP8L") return 1 + Math.max(bytes.readUInt32LE(21) & 0x3fff, (bytes.readUInt32LE(21) >> 14) & 0x3fff);
  return Math.max(bytes.readUInt16LE(26) & 0x3fff, bytes.readUInt16LE(28) & 0x3fff);
}
