import { fileStamps } from "../../../src/workspace/file-stamps.js";
import { readSource } from "../servers/sources.js";

/** A larger project takes too long to look through around every command. */
const MAX_FILES = 10_000;

export interface Change {
  path: string;
  created: boolean;
  /** A source file's earlier text. */
  before?: string;
}

/** Finds the files that changed since it last looked, whoever changed them. */
export class ProjectChanges {
  #stamps: Map<string, string> | undefined;
  #tooLarge = false;
  readonly #texts = new Map<string, string | undefined>();

  constructor(
    private readonly root: string,
    private readonly isSource: (path: string) => boolean,
  ) {}

  async take(): Promise<Change[]> {
    const old = this.#stamps;
    const now = this.#tooLarge ? undefined : await fileStamps(this.root, MAX_FILES);
    this.#tooLarge = !now;
    if (!now) return [];
    const paths = [...new Set([...(old?.keys() ?? []), ...now.keys()])].filter(
      (path) => old?.get(path) !== now.get(path),
    );
    const changes = paths.map((path) => ({ path, created: !old?.has(path), before: this.#texts.get(path) }));
    for (const path of paths.filter(this.isSource)) this.#texts.set(path, readSource(path));
    this.#stamps = now;
    return old ? changes : [];
  }
}
