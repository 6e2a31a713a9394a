import { isDeepStrictEqual } from "node:util";
import type { CallToolResult, ContentBlock } from "@modelcontextprotocol/client";
import type { Image } from "../../src/models/model.js";
import { parseJson } from "../../src/protocol/call.js";
import { imageIn } from "../files/content/image.js";
import { say } from "./words.js";

const MOST_IMAGES = 4;

/** A server's answer as the model can take it: text, and the images that providers accept. */
export function readResult({ content, structuredContent }: CallToolResult): { text: string; images: Image[] } {
  const images: Image[] = [];
  const parts = content.map((block) => {
    const image = block.type === "image" && images.length < MOST_IMAGES ? usable(block.data) : undefined;
    return image ? say("image", { number: images.push(image) }) : textOf(block);
  });
  const isNew = structuredContent != null && !parts.some((text) => repeats(text, structuredContent));
  if (isNew) parts.push(JSON.stringify(structuredContent));
  return { text: parts.join("\n") || say("empty"), images };
}

/** A server should repeat its structured content as text. Some wrap a bare value as `{ result }`. */
function repeats(text: string, structured: unknown): boolean {
  const value = parseJson(text);
  return [value, { result: value }, { result: text }].some((reading) => isDeepStrictEqual(reading, structured));
}

function textOf(block: ContentBlock): string {
  if (block.type === "text") return block.text;
  if (block.type === "resource_link") return say("link", { name: block.name, uri: block.uri });
  if (block.type !== "resource") return say("unshown", { kind: block.mimeType });
  const { resource } = block;
  return "text" in resource ? `${resource.uri}:\n${resource.text}` : say("unshown", { kind: resource.uri });
}

/** A provider would refuse the whole request over one bad image. */
function usable(base64: string): Image | undefined {
  try {
    return imageIn(Buffer.from(base64, "base64"), "image");
  } catch {
    return undefined;
  }
}
