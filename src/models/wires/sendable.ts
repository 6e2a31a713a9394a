import type { Block, ModelInfo, ModelRequest } from "../model.js";

/** Rids a request of what APIs refuse: blank text blocks, halves of surrogate pairs, and images for a blind model. */
export function sendable(request: ModelRequest, info: ModelInfo): ModelRequest {
  const blocks: Block[] = [];
  let blank = "";
  for (const block of request.blocks) {
    if (block.type === "image") {
      if (info.images !== false) blocks.push(block);
    } else if (/\S/.test(block.text)) {
      blocks.push({ ...block, text: blank + block.text.toWellFormed() });
      blank = "";
    } else {
      // It joins the next block, because a change to the previous one would spoil the cache.
      blank += block.text;
      const previous = blocks.at(-1);
      if (block.cache && previous?.type === "text") previous.cache = true;
    }
  }
  return { ...request, system: request.system.toWellFormed(), blocks };
}
