import { extname } from "node:path";
import { go } from "./go.js";
import { java } from "./java.js";
import { commonjs, javascript, tsx, typescript } from "./javascript.js";
import type { Language } from "./language.js";
import { python } from "./python.js";
import { rust } from "./rust.js";

const LANGUAGES = [python, javascript, commonjs, typescript, tsx, go, rust, java];

export function languageOf(path: string): Language | undefined {
  return LANGUAGES.find(({ extensions }) => extensions.includes(extname(path).toLowerCase()));
}
