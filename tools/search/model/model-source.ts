import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { messageOf, UsageError } from "../../../src/errors.js";
import { directories } from "../../../src/settings/directories.js";
import { oneLine } from "../../../src/text/shorten.js";
import type { ModelFault, ModelFiles } from "../protocol.js";
import { modelIn, TOKENIZER } from "./model-files.js";

const DEFAULT_MODEL = "Xenova/all-MiniLM-L6-v2";
const DEFAULT_HUB = "https://huggingface.co";
const HUB_NAME = /^\w[\w.-]*\/\w[\w.-]*$/;
const RETRY_AFTER_MS = 5 * 60_000;

export interface ModelOptions {
  /** A sentence-transformers model on the Hugging Face hub that has ONNX weights. */
  model?: string;
  /** A folder that holds such a model. Nothing is downloaded then. */
  modelFolder?: string;
  /** False ranks by words alone, and never loads or downloads a model. */
  embeddings?: boolean;
}

/** Finds the model's files, and downloads them in the background when they are first missed. */
export class ModelSource {
  readonly #name: string;
  readonly #folder: string;
  #download: { done: Promise<void>; stop: AbortController } | undefined;
  #onProgress: ((done: number, total: number) => void) | undefined;
  #failure: { reason: string; until: number } | undefined;
  #discarded = false;

  constructor(
    private readonly options: ModelOptions,
    private readonly env: NodeJS.ProcessEnv,
  ) {
    this.#name = options.model ?? DEFAULT_MODEL;
    if (!HUB_NAME.test(this.#name)) {
      throw new UsageError(`The search model must be named like ${DEFAULT_MODEL}. A folder goes in model_folder.`);
    }
    this.#folder = resolve(options.modelFolder ?? join(directories(env).cache, "models", this.#name));
  }

  /** Whether the model is to come from the hub, and has not yet. */
  get needsDownload(): boolean {
    return this.options.embeddings !== false && !this.options.modelFolder && !modelIn(this.#folder);
  }

  get downloadsAreOff(): boolean {
    return /^(?:1|true|on|yes)$/i.test(this.env.HF_HUB_OFFLINE ?? "");
  }

  /** The files, or why there are none for now. It never waits. */
  find(): ModelFiles | string {
    const { embeddings, modelFolder } = this.options;
    if (embeddings === false) return "embeddings are off";
    if (this.#failure && Date.now() < this.#failure.until) return this.#failure.reason;
    const files = modelIn(this.#folder);
    if (files) return files;
    if (modelFolder) return `${this.#folder} lacks ${TOKENIZER} or model.onnx; check model_folder`;
    if (this.downloadsAreOff) return "there is no model, and HF_HUB_OFFLINE is set";
    this.#download ??= this.#start();
    return "the model has not been downloaded yet";
  }

  /** Waits for any download, and then answers like `find`. */
  async ready(onProgress?: (done: number, total: number) => void): Promise<ModelFiles | string> {
    this.#onProgress = onProgress;
    const found = this.find();
    if (!this.#download) return found;
    await this.#download.done;
    return this.#failure?.reason ?? modelIn(this.#folder) ?? found;
  }

  /** Takes note that the model would not run, and says so. A damaged download is fetched again, once. */
  reject({ message, damaged }: ModelFault): string {
    if (damaged && !this.options.modelFolder && !this.#discarded) {
      this.#discarded = true;
      rmSync(this.#folder, { recursive: true, force: true });
      return `${this.find()} (the cached copy was damaged)`;
    }
    return this.#fail(`the model in ${this.#folder} does not run (${oneLine(message, 200)})`, Number.POSITIVE_INFINITY);
  }

  async close(): Promise<void> {
    this.#download?.stop.abort();
    await this.#download?.done;
  }

  #start(): { done: Promise<void>; stop: AbortController } {
    const stop = new AbortController();
    const from = `${(this.env.HF_ENDPOINT || DEFAULT_HUB).replace(/\/+$/, "")}/${this.#name}/resolve/main/`;
    const onProgress = (done: number, total: number): void => this.#onProgress?.(done, total);
    this.#failure = undefined;
    const done = import("./download.js")
      .then(({ downloadModel }) => downloadModel({ from, folder: this.#folder, signal: stop.signal, onProgress }))
      .catch((error: unknown) => {
        if (stop.signal.aborted) return;
        const cause = oneLine(messageOf(error), 200) || "no connection";
        this.#fail(
          `${this.#name} could not be downloaded (${cause}); check the network, or set model_folder`,
          RETRY_AFTER_MS,
        );
      })
      .finally(() => {
        this.#download = undefined;
      });
    return { done, stop };
  }

  #fail(reason: string, forMs: number): string {
    this.#failure = { reason, until: Date.now() + forMs };
    return reason;
  }
}
