import { existsSync } from "node:fs";
import { extname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Connection } from "./connection.js";

const FILE_EVENT = { created: 1, changed: 2, deleted: 3 };

/** The text of files, by absolute path. */
export type Texts = ReadonlyMap<string, string>;

/** The files that a server has open. It sees these with the given text, and all others as they are on disk. */
export class Documents {
  readonly #open = new Map<string, { text: string; version: number }>();
  #version = 0;

  constructor(
    private readonly connection: Connection,
    private readonly languages: Readonly<Record<string, string>>,
  ) {}

  get texts(): Texts {
    return new Map([...this.#open].map(([path, { text }]) => [path, text]));
  }

  /** Makes these the open files. */
  async show(texts: Texts): Promise<void> {
    const { connection } = this;
    for (const path of this.#open.keys()) {
      if (texts.has(path)) continue;
      this.#open.delete(path);
      await connection.notify("textDocument/didClose", documentAt(path));
      // A server may hold on to a deleted file whose old text it was shown.
      if (!existsSync(path)) await this.tellChanges(new Map([[path, false]]));
    }
    for (const [path, text] of texts) {
      const old = this.#open.get(path);
      if (old?.text === text) continue;
      const textDocument = { uri: uriOf(path), version: ++this.#version };
      this.#open.set(path, { text, version: textDocument.version });
      const languageId = this.languages[extname(path)];
      await (old
        ? connection.notify("textDocument/didChange", { textDocument, contentChanges: [{ text }] })
        : connection.notify("textDocument/didOpen", { textDocument: { ...textDocument, languageId, text } }));
    }
  }

  /** Takes the files that changed on disk, and whether each is new. */
  async tellChanges(changed: ReadonlyMap<string, boolean>): Promise<void> {
    const changes = [...changed].map(([path, created]) => ({
      uri: uriOf(path),
      type: existsSync(path) ? FILE_EVENT[created ? "created" : "changed"] : FILE_EVENT.deleted,
    }));
    if (changes.length > 0) await this.connection.notify("workspace/didChangeWatchedFiles", { changes });
  }

  versionOf(path: string): number | undefined {
    return this.#open.get(path)?.version;
  }
}

export function documentAt(path: string): { textDocument: { uri: string } } {
  return { textDocument: { uri: uriOf(path) } };
}

export function uriOf(path: string): string {
  return pathToFileURL(path).href;
}

/** Servers differ in what they escape, and in the case of a drive letter. Anything but a file keeps its URI. */
export function pathOf(uri: string): string {
  return uri.startsWith("file:") ? fileURLToPath(uri).replace(/^[a-z]:/, (drive) => drive.toUpperCase()) : uri;
}
