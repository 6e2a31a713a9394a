import { readFileSync } from "node:fs";
import { ToolError } from "../../../src/errors.js";
import type { Image } from "../../../src/models/model.js";
import { nodeCrypto } from "../../../src/workspace/crypto.js";
import { splitLines } from "../../../src/workspace/line-diff.js";
import { stampOf, statFile } from "../../../src/workspace/text-file.js";
import { say } from "../words.js";
import { decodeDocument, sizeLimitOf } from "./document.js";
import { imageIn } from "./image.js";

/** What a file held when it was last read. An image has no lines. */
export interface Content {
  text: string;
  lines: readonly string[];
  /** Of the text, or of an image's data. */
  digest: string;
  image?: Image;
  /** Named when it is not plain UTF-8. */
  format?: string;
  bytes: Buffer;
  /** While the file has this stamp, it has these bytes. */
  stamp: string | undefined;
}

/** File systems keep time in steps as coarse as this, so a younger file can change and keep its stamp. */
const CLOCK_STEP_MS = 2000;

/** Undefined when there is no file, and `known` itself when the file has not changed, which usually takes one `stat`. */
export function loadContent(path: string, name: string, known?: Content): Content | undefined {
  const stats = statFile(path, name);
  if (!stats) return undefined;
  const stamp = Date.now() - Number(stats.ctimeMs) > CLOCK_STEP_MS ? stampOf(stats) : undefined;
  if (stamp && stamp === known?.stamp) return known;
  if (stats.size > sizeLimitOf(name)) throw new ToolError(say("outgrown"));
  const bytes = readFileSync(path);
  if (known?.bytes.equals(bytes)) return Object.assign(known, { stamp });

  const image = imageIn(bytes, name);
  if (image) return { text: "", lines: [], digest: digestOf(image.data), image, bytes, stamp };
  const { text, encoding, notebook } = decodeDocument(name, bytes);
  const named = encoding.guessed ? say("guessed", { encoding: encoding.name }) : encoding.name;
  return {
    text,
    lines: splitLines(text),
    digest: digestOf(text),
    bytes,
    stamp,
    format: notebook ? say("notebook") : named === "UTF-8" ? undefined : named,
  };
}

export function digestOf(text: string): string {
  return nodeCrypto().createHash("sha256").update(text).digest("base64url").slice(0, 12);
}
