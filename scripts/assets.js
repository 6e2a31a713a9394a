// Copies what the bundle needs besides JavaScript. These packages are far larger than the part that Jeeves uses.
import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { promisify } from "node:util";
import { brotliCompress, constants } from "node:zlib";

/**
 * pi-tui declares Node 22, so it is no dependency of the install. The parts in use run on Node 20: they are bundled,
 * from a pinned version that the screen's tests cover. It looks for its small native helpers beside its code.
 */
const TUI = "node_modules/@earendil-works/pi-tui";
const TREE_SITTER = "node_modules/web-tree-sitter";
const GRAMMARS = "node_modules/@vscode/tree-sitter-wasm";
const ONNX = "node_modules/onnxruntime-node";

/** Their licences ship with the files. */
export const ASSET_PACKAGES = [TUI, TREE_SITTER, GRAMMARS, ONNX];

const PLATFORMS = ["darwin", "linux", "win32"];
const LANGUAGES = ["go", "java", "javascript", "python", "rust", "tsx", "typescript"];
/** Higher qualities take several times as long, and gain 2%. */
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 5, [constants.BROTLI_PARAM_LGWIN]: 24 } };

export async function copyAssets(dir) {
  for (const platform of PLATFORMS) {
    cpSync(`${TUI}/native/${platform}/prebuilds`, `${dir}/native/${platform}/prebuilds`, { recursive: true });
  }
  cpSync(`${TREE_SITTER}/web-tree-sitter.wasm`, `${dir}/web-tree-sitter.wasm`);
  for (const name of LANGUAGES) cpSync(`${GRAMMARS}/wasm/tree-sitter-${name}.wasm`, `${dir}/grammars/${name}.wasm`);
  cpSync(await compressedRuntimes(), `${dir}/onnxruntime`, { recursive: true });
}

/** ONNX Runtime for every platform, as tools/search/model/unpack.ts reads it. It is compressed once for each version. */
async function compressedRuntimes() {
  const { version } = JSON.parse(readFileSync(`${ONNX}/package.json`, "utf8"));
  const folder = `.build/onnxruntime-${version}`;
  if (existsSync(folder)) return folder;
  mkdirSync(".build", { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  const binaries = `${ONNX}/bin/napi-v3`;
  const folders = PLATFORMS.flatMap((platform) =>
    readdirSync(`${binaries}/${platform}`).map((arch) => [
      `${binaries}/${platform}/${arch}`,
      `${draft}/${platform}-${arch}`,
    ]),
  );
  await Promise.all(folders.map(([from, to]) => compressFolder(from, to)));
  // Another build may have got there first.
  if (!existsSync(folder)) renameSync(draft, folder);
  return folder;
}

async function compressFolder(from, to) {
  mkdirSync(to);
  const checksums = {};
  for (const name of readdirSync(from)) {
    const bytes = readFileSync(`${from}/${name}`);
    checksums[name] = createHash("sha256").update(bytes).digest("hex");
    await writeFile(`${to}/${name}.br`, await promisify(brotliCompress)(bytes, BROTLI));
  }
  await writeFile(`${to}/checksums.json`, JSON.stringify(checksums));
}
