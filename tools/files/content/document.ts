import {
  binaryFileError,
  decodeAs,
  decodeText,
  encodeText,
  MAX_TEXT_BYTES,
  readBytes,
  type TextFile,
} from "../../../src/workspace/text-file.js";
import type { Target } from "../paths/target.js";
import { Notebook } from "./notebook.js";

/** Most of a large notebook is its plots, which are not shown. */
const MAX_NOTEBOOK_BYTES = 10 * MAX_TEXT_BYTES;

/** A file as the model reads and edits it. That is its text, but for a notebook, whose `text` is its cells. */
export interface Document extends TextFile {
  notebook?: Notebook;
}

/** Undefined when there is no file. */
export function readDocument({ path, name }: Omit<Target, "key">): Document | undefined {
  const bytes = readBytes(path, name, sizeLimitOf(path));
  return bytes && decodeDocument(name, bytes);
}

/** For a caller that can do without a file that is binary, too large or unreadable. */
export function tryReadDocument(target: Omit<Target, "key">): Document | undefined {
  try {
    return readDocument(target);
  } catch {
    return undefined;
  }
}

export function decodeDocument(name: string, bytes: Buffer): Document {
  const file = decodeText(bytes);
  if (!file) throw binaryFileError(name, bytes.length);
  return documentOf(name, file);
}

/** The file that reads as `text`. A notebook may also be given whole, as JSON. */
export function encodeDocument(name: string, text: string, original: Document | undefined): Document {
  const isNew = isNotebook(name) && !original?.text.trim() && text.trim() !== "";
  const notebook = original?.notebook ?? (isNew ? Notebook.empty() : undefined);
  const stored = notebook && !/^\s*\{/.test(text) ? notebook.withText(text) : text;
  return documentOf(
    name,
    encodeText(stored, original?.notebook ? decodeAs(original.bytes, original.encoding) : original),
  );
}

export function sizeLimitOf(name: string): number {
  return isNotebook(name) ? MAX_NOTEBOOK_BYTES : MAX_TEXT_BYTES;
}

export function isNotebook(name: string): boolean {
  return /\.ipynb$/i.test(name);
}

function documentOf(name: string, file: TextFile): Document {
  const notebook = isNotebook(name) ? Notebook.parse(file.text) : undefined;
  return notebook ? { ...file, text: notebook.text, notebook } : file;
}
