import { statSync } from "node:fs";
import { join } from "node:path";
import { JeevesError, UsageError } from "../../src/errors.js";
import type { PathTest } from "../../src/permissions/paths/path-patterns.js";
import { secretMatcher } from "../../src/permissions/paths/secrets.js";
import { directories } from "../../src/settings/directories.js";
import { projectFiles } from "../../src/workspace/ripgrep.js";
import { Workspace } from "../../src/workspace/workspace.js";
import { type ModelOptions, ModelSource } from "./model/model-source.js";
import type { SearchProgress, Segment } from "./protocol.js";
import { SearchProcess } from "./search-process.js";

export interface CodeSearchOptions extends ModelOptions {
  /** The project folder. Default: the process's. */
  cwd?: string;
  /** Given an absolute path, whether the file may be searched. Files that usually hold secrets never are. */
  mayRead?: PathTest;
  /** Read for the cache folder, HF_ENDPOINT and HF_HUB_OFFLINE. Default: the process's. */
  environment?: NodeJS.ProcessEnv;
}

export interface SearchOptions {
  /** Code that resembles this ranks lower. */
  negativeQuery?: string;
  /** The most segments, for all queries together. Default: 10. */
  limit?: number;
  signal?: AbortSignal;
  onProgress?: (progress: SearchProgress) => void;
}

export interface SearchResult {
  /** Best first. */
  segments: Segment[];
  /** Whether the model took part. */
  semantic: boolean;
  /** What the search had to do without, and why. When the model took no part, that comes first. */
  notices: string[];
}

/** Searches a project's files by meaning. Nothing starts before the first search, and each sees the files as they are. */
export class CodeSearch {
  readonly #root: string;
  readonly #mayRead: PathTest;
  readonly #env: NodeJS.ProcessEnv;
  readonly #model: ModelSource;
  #process: SearchProcess | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  constructor({ cwd, mayRead = () => true, environment = process.env, ...model }: CodeSearchOptions = {}) {
    const isSecret = secretMatcher();
    this.#root = new Workspace(cwd).root;
    this.#mayRead = (path) => !isSecret(path) && mayRead(path);
    this.#env = environment;
    this.#model = new ModelSource(model, environment);
  }

  /** It does not wait for the model: until that is downloaded, words alone decide. */
  async search(query: string | readonly string[], options: SearchOptions = {}): Promise<SearchResult> {
    const queries = [...new Set([query].flat().map((text) => text.trim()))].filter(Boolean);
    const { limit = 10 } = options;
    if (queries.length === 0) throw new UsageError("The query is empty. Describe the code to find.");
    if (!Number.isInteger(limit) || limit < 1) throw new UsageError("The limit must be a whole number, 1 or more.");
    const result = this.#queue.then(() => this.#search(queries, limit, options));
    this.#queue = result.catch(() => {});
    return result;
  }

  /** Waits until the model is downloaded. Throws when it cannot be had. */
  async prepare(onProgress?: SearchOptions["onProgress"]): Promise<void> {
    const model = await this.#model.ready((done, total) => onProgress?.({ stage: "download", done, total }));
    if (typeof model === "string") throw new JeevesError(`Lexical ranking only: ${model}.`);
  }

  /** Saves the index, frees its memory and stops any download. A later search starts again. */
  async close(): Promise<void> {
    await this.#queue;
    await Promise.all([this.#model.close(), this.#process?.close()]);
  }

  async #search(queries: string[], limit: number, options: SearchOptions): Promise<SearchResult> {
    const { signal = new AbortController().signal, onProgress } = options;
    if (!statSync(this.#root, { throwIfNoEntry: false })?.isDirectory()) {
      throw new UsageError(`${this.#root} is not a folder. Name the project's folder.`);
    }
    if (!this.#process?.live) {
      this.#process = new SearchProcess(this.#root, join(directories(this.#env).cache, "search"), this.#env);
    }
    const found = this.#model.find();
    const [model, absence] = typeof found === "string" ? [undefined, found] : [found, undefined];
    const negativeQuery = options.negativeQuery?.trim() || undefined;
    const request = { paths: await this.#paths(signal), queries, negativeQuery, limit, model };
    const { segments, leftOut, modelFault } = await this.#process.ask(request, signal, onProgress);
    const lack = modelFault ? this.#model.reject(modelFault) : absence;
    const notices = [
      lack ? `Lexical ranking only: ${lack}.` : [],
      leftOut > 0 ? `The project is too large, so ${leftOut} files were left out. List some in .embedignore.` : [],
    ];
    return { segments, semantic: !lack, notices: notices.flat() };
  }

  async #paths(signal: AbortSignal): Promise<string[]> {
    const paths: string[] = [];
    for await (const path of projectFiles({ cwd: this.#root, signal })) {
      if (this.#mayRead(join(this.#root, path))) paths.push(path);
    }
    return paths;
  }
}
