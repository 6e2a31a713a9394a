import { existsSync, mkdtempSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { directories } from "../../../src/settings/directories.js";
import { builtFile } from "../../../src/workspace/built-file.js";
import { temporaryPath } from "../../../src/workspace/temporary-files.js";
import { unpack } from "./unpack.js";

/**
 * The build puts this module in the place of onnxruntime-node's own `binding.js`. That package installs the libraries
 * of six platforms, 98 MiB in all. Jeeves ships them compressed, and unpacks the one that it needs.
 */
export const binding: unknown = loadBinding();

function loadBinding(): unknown {
  const platform = `${process.platform}-${process.arch}`;
  const packed = builtFile(`onnxruntime/${platform}`);
  if (!existsSync(packed)) throw new Error(`ONNX Runtime is not built for ${platform}`);
  const loadUnder = (parent: string): unknown =>
    createRequire(import.meta.url)(join(unpack(packed, parent), "onnxruntime_binding.node"));
  try {
    return loadUnder(join(directories().cache, "onnxruntime"));
  } catch {
    // The cache may be read-only, or on a disk that runs no programs. A later start removes this folder.
    return loadUnder(mkdtempSync(temporaryPath(tmpdir(), "-")));
  }
}
