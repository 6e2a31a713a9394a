import { lstatSync, type Stats } from "node:fs";
import { join, posix } from "node:path";
import { CacheFile } from "../cache/cache-file.js";
import { withoutEmbedignored } from "./embedignore.js";
import { hasGeneratedName, isProse, MAX_FILE_BYTES, readLines } from "./source-file.js";
import { type Codes, compacted, Vocabulary } from "./vocabulary.js";
import { wordsOf } from "./words.js";

/** Raise it with any change to how a file is encoded. */
const FORMAT_VERSION = 1;
/** About six million lines. It bounds the memory when the folder is no project but, say, a home. */
const MAX_CORPUS_BYTES = 200 * 1024 * 1024;
/** The coarsest file times, FAT's. A file this fresh could change again and keep its stamp. */
const CLOCK_TICK_MS = 2000;

interface StoredFile {
  path: string;
  /** Changes whenever the file does. Empty when that cannot be relied on. */
  stamp: string;
  codes: Codes;
}

export interface IndexedFile extends StoredFile {
  /** The word numbers of the file's name without its extension, and of its folders. */
  nameWords: number[];
  folderWords: number[];
}

/** The words of a project's files, kept in step with the disk. */
export class Corpus {
  readonly vocabulary: Vocabulary;
  /** How many files the bound on memory kept out. */
  leftOut = 0;
  readonly #cache: CacheFile<{ words: string[]; files: StoredFile[] }>;
  #files: Map<string, IndexedFile>;
  #unsaved = false;

  constructor(
    private readonly root: string,
    cachePath: string,
  ) {
    this.#cache = new CacheFile(cachePath, FORMAT_VERSION);
    const stored = this.#cache.read();
    this.vocabulary = new Vocabulary(stored?.words);
    this.#files = new Map(stored?.files.map((file) => [file.path, this.#withPathWords(file)]));
  }

  get files(): IndexedFile[] {
    return [...this.#files.values()].filter((file) => file.codes.length > 0);
  }

  /** Makes the corpus hold `paths` as they are now, reading only what changed. Resolves to whether anything did. */
  async update(paths: readonly string[], onProgress?: (done: number, total: number) => void): Promise<boolean> {
    const wanted = (await withoutEmbedignored(this.root, paths)).filter((path) => !hasGeneratedName(path)).sort();
    const files = new Map<string, IndexedFile>();
    let changed = false;
    let bytes = 0;
    this.leftOut = 0;
    for (const [done, path] of wanted.entries()) {
      const stats = statOf(join(this.root, path));
      if (!stats?.isFile() || stats.size > MAX_FILE_BYTES) continue;
      if (bytes > MAX_CORPUS_BYTES) {
        this.leftOut++;
        continue;
      }
      const stamp = stampOf(stats);
      let file = this.#files.get(path);
      if (!stamp || file?.stamp !== stamp) {
        onProgress?.(done, wanted.length);
        const codes = this.vocabulary.encode(await this.lines(path), !isProse(path));
        file = this.#withPathWords({ path, stamp, codes });
        changed = true;
      }
      files.set(path, file);
      if (file.codes.length > 0) bytes += stats.size;
    }
    changed ||= files.size !== this.#files.size;
    this.#files = files;
    this.#unsaved ||= changed;
    return changed;
  }

  /** The text is never stored, so it cannot be stale. */
  lines(path: string): Promise<string[]> {
    return readLines(join(this.root, path));
  }

  save(): void {
    if (!this.#unsaved) return;
    const files = [...this.#files.values()];
    const { texts, words } = compacted(
      files.map((file) => file.codes),
      this.vocabulary.words,
    );
    this.#cache.write({
      words,
      files: files.map(({ path, stamp, codes }, at) => ({ path, stamp, codes: texts[at] ?? codes })),
    });
    this.#unsaved = false;
  }

  #withPathWords(file: StoredFile): IndexedFile {
    const { dir, name } = posix.parse(file.path);
    const numbers = (text: string): number[] => wordsOf(text).map((word) => this.vocabulary.number(word));
    return { ...file, nameWords: numbers(name), folderWords: numbers(dir) };
  }
}

function stampOf({ size, mtimeMs, ctimeMs, ino }: Stats): string {
  return Math.abs(Date.now() - ctimeMs) < CLOCK_TICK_MS ? "" : `${size} ${mtimeMs} ${ctimeMs} ${ino}`;
}

function statOf(path: string): Stats | undefined {
  try {
    return lstatSync(path);
  } catch {
    return undefined;
  }
}
