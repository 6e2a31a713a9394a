import { existsSync } from "node:fs";
import { join } from "node:path";
import type { ModelFiles } from "../protocol.js";

export const TOKENIZER = "tokenizer.json";
export const TOKENIZER_CONFIG = "tokenizer_config.json";
/** In order of preference. Eight-bit weights are a quarter of the download, and run faster. */
export const WEIGHTS = ["onnx/model_quantized.onnx", "onnx/model.onnx", "model_quantized.onnx", "model.onnx"];

/** Undefined unless `folder` holds a whole model. */
export function modelIn(folder: string): ModelFiles | undefined {
  const weights = WEIGHTS.map((name) => join(folder, name)).find((path) => existsSync(path));
  return weights && existsSync(join(folder, TOKENIZER)) ? { folder, weights } : undefined;
}
