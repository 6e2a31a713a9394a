import type { CallToolResult, ContentBlock } from "@modelcontextprotocol/sdk/types.js";
import type { Image } from "../../src/models/model.js";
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
  // A server should repeat structured content as text, so it is added only when there is none.
  if (structuredContent && !content.some(({ type }) => type === "text")) parts.push(JSON.stringify(structuredContent));
  return { text: parts.join("\n") || say("empty"), images };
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
