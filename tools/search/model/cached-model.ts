import { statSync } from "node:fs";
import { CacheFile, digest } from "../cache/cache-file.js";
import type { ModelFiles } from "../protocol.js";
import { Embedder } from "./embedder.js";
import type { Thesaurus } from "./thesaurus.js";

const FORMAT_VERSION = 1;
/** About 6 MB, and the passages of a hundred searches. */
const MAX_VECTORS = 4000;

/** A model that embeds no text twice. Vectors are kept by content, so they outlive edits around their text. */
export class CachedModel {
  /** The least recently used comes first. */
  readonly #vectors: Map<string, Float32Array>;
  #unsaved = false;

  private constructor(
    private readonly embedder: Embedder,
    private readonly cache: CacheFile<Map<string, Float32Array>>,
  ) {
    this.#vectors = cache.read() ?? new Map();
  }

  /** The vectors of each model go to a file of their own, whose path starts with `cachePrefix`. */
  static async load(files: ModelFiles, cachePrefix: string): Promise<CachedModel> {
    const { size, mtimeMs } = statSync(files.weights);
    const cachePath = `${cachePrefix}-${digest(`${files.weights} ${size} ${mtimeMs}`)}.vectors`;
    return new CachedModel(await Embedder.load(files), new CacheFile(cachePath, FORMAT_VERSION));
  }

  get thesaurus(): Thesaurus | undefined {
    return this.embedder.thesaurus;
  }

  async embed(text: string, maxTokens?: number): Promise<Float32Array> {
    const key = digest(`${maxTokens} ${text}`);
    const vector = this.#vectors.get(key) ?? (await this.embedder.embed(text, maxTokens));
    if (!this.#vectors.delete(key)) this.#unsaved = true;
    this.#vectors.set(key, vector);
    const [oldest = key] = this.#vectors.keys();
    if (this.#vectors.size > MAX_VECTORS) this.#vectors.delete(oldest);
    return vector;
  }

  save(): void {
    if (this.#unsaved) this.cache.write(this.#vectors);
    this.#unsaved = false;
  }
}
