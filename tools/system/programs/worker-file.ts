import { builtFile } from "../../../src/workspace/built-file.js";

/** Where `name.worker.ts` was built to. */
export function workerFile(name: string): string {
  return builtFile(`${name}.worker.js`);
}
