import { readFileSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { ContentBlock } from "@agentclientprotocol/sdk";
import { UsageError } from "../../errors.js";
import { fenced } from "../../text/fence.js";
import type { Workspace } from "../../workspace/workspace.js";
import { mentionedFiles } from "../input/mentions.js";
import { savePastedImage } from "../input/pasted-image.js";

export interface Request {
  text: string;
  /** The files to open first. */
  open: string[];
}

/** An editor's message as a request. Only what the user typed or attached opens files: attached text is material. */
export function requestOf(blocks: readonly ContentBlock[], workspace: Workspace): Request {
  const parts = blocks.map((block) => partOf(block, workspace));
  return { text: parts.map(({ text }) => text).join(""), open: [...new Set(parts.flatMap(({ open }) => open))] };
}

function partOf(block: ContentBlock, workspace: Workspace): Request {
  if (block.type === "text") return { text: block.text, open: mentionedFiles(block.text, workspace) };
  if (block.type === "resource_link") return linkTo(block.uri, workspace);
  if (block.type === "image") return image(block.data, block.mimeType);
  if (block.type !== "resource") throw new UsageError(`Jeeves cannot take ${block.type}. Send text, files or images.`);
  const { resource } = block;
  if ("blob" in resource) return image(resource.blob, resource.mimeType ?? "");
  const link = linkTo(resource.uri, workspace);
  // An open file stays current as it is edited, where a copy in the request would go stale.
  if (link.open.some((name) => holds(workspace.resolve(name), resource.text))) return link;
  return { text: `${link.text}\n${fenced(resource.text)}\n`, open: [] };
}

function linkTo(uri: string, workspace: Workspace): Request {
  if (!uri.startsWith("file:///")) return { text: ` ${uri} `, open: [] };
  const path = fileURLToPath(uri);
  const name = workspace.display(path);
  const isFile = statSync(path, { throwIfNoEntry: false })?.isFile();
  return { text: ` ${name}${new URL(uri).hash} `, open: isFile ? [name] : [] };
}

/** A selection or an unsaved buffer differs from its file. */
function holds(path: string, text: string): boolean {
  return statSync(path).size === Buffer.byteLength(text) && readFileSync(path, "utf8") === text;
}

function image(base64: string, mimeType: string): Request {
  const extension = /^image\/(png|jpeg|gif|webp)$/.exec(mimeType)?.[1];
  if (!extension) throw new UsageError("Of binary attachments, Jeeves takes PNG, JPEG, GIF and WebP images.");
  const path = savePastedImage(Buffer.from(base64, "base64"), extension);
  return { text: ` ${path} `, open: [path] };
}
