import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CodeSearch } from "../../../tools/search/code-search.js";
import { unpack } from "../../../tools/search/model/unpack.js";
import { scratch } from "../../support/scratch.js";
import { tinyModel } from "../../support/tiny-model.js";

async function searchesByMeaning(environment: Record<string, string>) {
  const cwd = scratch({ "a.py": "def car(): pass\n" });
  const search = new CodeSearch({ cwd, modelFolder: scratch(tinyModel()), environment });
  return (await search.search("automobile").finally(() => search.close())).semantic;
}

test("the runtime is unpacked once, and again if it is damaged", async () => {
  const HOME = scratch();
  expect(await searchesByMeaning({ HOME })).toBe(true);
  const parent = join(HOME, ".cache/jeevescli/onnxruntime");
  const folder = join(parent, readdirSync(parent)[0]);
  const [library, binding] = readdirSync(folder).map((name) => join(folder, name));
  const { ino } = statSync(binding);
  writeFileSync(library, readFileSync(library).fill(0, 100_000));
  expect(await searchesByMeaning({ HOME })).toBe(true);
  expect(statSync(binding).ino).toBe(ino);
});

test("where the cache cannot be written, a temporary folder serves and is removed", async () => {
  const TMPDIR = scratch();
  expect(await searchesByMeaning({ HOME: scratch({ ".cache": "a file" }), TMPDIR })).toBe(true);
  expect(readdirSync(TMPDIR)).toEqual([]);
});

test("every platform's runtime ships, and unpacks to the bytes of its package", () => {
  const platforms = ["darwin", "linux", "win32"].flatMap((os) => [`${os}-arm64`, `${os}-x64`]);
  expect(readdirSync("dist/onnxruntime")).toEqual(platforms);
  const original = "node_modules/onnxruntime-node/bin/napi-v3/win32/x64";
  const folder = unpack("dist/onnxruntime/win32-x64", scratch());
  for (const name of readdirSync(original)) {
    expect(readFileSync(join(folder, name)).equals(readFileSync(join(original, name)))).toBe(true);
  }
});
