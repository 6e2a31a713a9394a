import { join } from "node:path";
import { messageOf } from "../../src/errors.js";
import { digest } from "./cache/cache-file.js";
import { Corpus } from "./corpus/corpus.js";
import { CachedModel } from "./model/cached-model.js";
import { DamagedModelError } from "./model/embedder.js";
import type { Answer, ModelFiles, Request, SearchProgress } from "./protocol.js";
import { rank } from "./rank/rank.js";

/** Answers requests about one project, inside the search process. */
export class Engine {
  readonly #cachePrefix: string;
  readonly #corpus: Corpus;
  #model: CachedModel | undefined;
  /** A live view asks the same at every step. */
  #last: { question: string; answer: Answer } | undefined;

  constructor(root: string, cacheFolder: string) {
    this.#cachePrefix = join(cacheFolder, digest(root));
    this.#corpus = new Corpus(root, `${this.#cachePrefix}.index`);
  }

  async search({ paths, ...request }: Request, onProgress: (progress: SearchProgress) => void): Promise<Answer> {
    const question = JSON.stringify(request);
    const changed = await this.#corpus.update(paths, (done, total) => onProgress({ stage: "index", done, total }));
    if (changed || this.#last?.question !== question) {
      this.#last = undefined;
      const answer = await this.#answer(request, (done, total) => onProgress({ stage: "embed", done, total }));
      if (answer.modelFault) return answer;
      this.#last = { question, answer };
    }
    return this.#last.answer;
  }

  save(): void {
    this.#corpus.save();
    this.#model?.save();
  }

  async #answer(request: Omit<Request, "paths">, onProgress: (done: number, total: number) => void): Promise<Answer> {
    const corpus = this.#corpus;
    const lexical = async (): Promise<Answer> => ({ segments: await rank(corpus, request), leftOut: corpus.leftOut });
    if (!request.model) return lexical();
    try {
      const model = await this.#load(request.model);
      return { segments: await rank(corpus, request, model, onProgress), leftOut: corpus.leftOut };
    } catch (error) {
      const modelFault = { message: messageOf(error), damaged: error instanceof DamagedModelError };
      return { ...(await lexical()), modelFault };
    }
  }

  async #load(files: ModelFiles): Promise<CachedModel> {
    this.#model ??= await CachedModel.load(files, this.#cachePrefix);
    return this.#model;
  }
}
