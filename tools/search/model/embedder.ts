import { existsSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import type { Tokenizer } from "@huggingface/tokenizers";
import type { Runtime, Session } from "onnxruntime-node";
import { messageOf } from "../../../src/errors.js";
import type { ModelFiles } from "../protocol.js";
import { TOKENIZER, TOKENIZER_CONFIG } from "./model-files.js";
import { Thesaurus } from "./thesaurus.js";
import { readTokenTable } from "./token-table.js";
import { normalized } from "./vectors.js";

/** Where sentence-transformers cuts MiniLM's input. */
const MAX_TOKENS = 256;
/** Inputs are short, so more threads would only wait for each other. */
const MAX_THREADS = 4;

/** The files are at fault, not the machine, so fetching them again may help. */
export class DamagedModelError extends Error {}

/** A sentence-transformers model: the mean of the tokens' last hidden states, at unit length. */
export class Embedder {
  private constructor(
    private readonly runtime: Runtime,
    private readonly session: Session,
    private readonly tokenizer: Tokenizer,
    readonly thesaurus: Thesaurus | undefined,
  ) {}

  static async load({ folder, weights }: ModelFiles): Promise<Embedder> {
    const { default: runtime } = await import("onnxruntime-node");
    const { Tokenizer } = await import("@huggingface/tokenizers");
    const json = (name: string): object => JSON.parse(readFileSync(join(folder, name), "utf8"));
    try {
      const config = existsSync(join(folder, TOKENIZER_CONFIG)) ? json(TOKENIZER_CONFIG) : {};
      const tokenizer = new Tokenizer(json(TOKENIZER), config);
      const session = await runtime.InferenceSession.create(weights, {
        intraOpNumThreads: Math.min(MAX_THREADS, Math.ceil(availableParallelism() / 2)),
        logSeverityLevel: 4,
      });
      const table = readTokenTable(readFileSync(weights), tokenizer.model?.vocab.length ?? Number.POSITIVE_INFINITY);
      const thesaurus = table && new Thesaurus(table, (word) => tokenizer.token_to_id(word));
      return new Embedder(runtime, session, tokenizer, thesaurus);
    } catch (error) {
      throw new DamagedModelError(messageOf(error));
    }
  }

  /** One text at a time: a quantized model scales a batch as a whole, so a vector would depend on its neighbours. */
  async embed(text: string, maxTokens = MAX_TOKENS): Promise<Float32Array> {
    const { ids } = this.tokenizer.encode(text);
    if (ids.length > maxTokens) ids.splice(maxTokens - 1, ids.length - maxTokens);
    const tensor = (values: number[]): object =>
      new this.runtime.Tensor("int64", BigInt64Array.from(values, BigInt), [1, ids.length]);
    const known: Record<string, object> = {
      input_ids: tensor(ids),
      attention_mask: tensor(ids.map(() => 1)),
      token_type_ids: tensor(ids.map(() => 0)),
    };
    const outputs = await this.session.run(
      Object.fromEntries(this.session.inputNames.map((name) => [name, known[name]])),
    );
    const states = Object.values(outputs).find(({ dims }) => dims.length === 3);
    if (!states) throw new Error("it gives no hidden states");
    const sum = new Float32Array(states.data.length / ids.length);
    for (let at = 0; at < states.data.length; at++) {
      sum[at % sum.length] = (sum[at % sum.length] ?? 0) + (states.data[at] ?? 0);
    }
    return normalized(sum);
  }
}
