import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { CachedModel } from "../../../tools/search/model/cached-model.js";
import { Embedder } from "../../../tools/search/model/embedder.js";
import { modelIn } from "../../../tools/search/model/model-files.js";
import { scratch } from "../../support/scratch.js";
import { modelHub, tinyModel } from "../../support/tiny-model.js";
import { pathsOf, project, SHOP } from "./support.js";

const WEIGHTS = "models/Xenova/all-MiniLM-L6-v2/onnx/model.onnx";

describe("with a model", () => {
  it("finds code that shares no word with the query", async () => {
    const { search, open } = project(SHOP, { modelFolder: scratch(tinyModel()) });
    expect(await search.search("car")).toMatchObject({
      semantic: true,
      notices: [],
      segments: [{ path: "src/garage.js" }],
    });
    expect((await open({ embeddings: false }).search("car")).segments).toEqual([]);
  });

  it("finds it among more files than the model reads", async () => {
    const many = Array.from({ length: 100 }, (_, at) => [`a/${at}.js`, "function other() {\n}\n"]);
    const { paths } = project({ ...SHOP, ...Object.fromEntries(many) }, { modelFolder: scratch(tinyModel()) });
    expect(await paths("dog")).toEqual(["src/kennel.js"]);
  });

  it("ranks lower what means the same as the negative query", async () => {
    const { paths } = project(SHOP, { modelFolder: scratch(tinyModel()) });
    expect((await paths("function", { negativeQuery: "dog" })).slice(0, 2)).not.toContain("src/kennel.js");
    expect((await paths("function", { negativeQuery: "car" })).slice(0, 2)).not.toContain("src/garage.js");
  });

  it("embeds no text twice, even in a later process", async () => {
    const [files, prefix] = [modelIn(scratch(tinyModel())), join(scratch(), "cache")];
    const embed = vi.spyOn(Embedder.prototype, "embed");
    const first = await CachedModel.load(files, prefix);
    const vector = await first.embed("dog");
    first.save();
    expect(await (await CachedModel.load(files, prefix)).embed("dog")).toEqual(vector);
    expect(embed).toHaveBeenCalledTimes(1);
  });
});

describe("the download", () => {
  it("delays no answer, happens once, and serves later searches offline", async () => {
    const hub = await modelHub();
    const release = hub.hold();
    const { search, open } = project(SHOP, { environment: { HF_ENDPOINT: hub.url } });
    expect(await search.search("puppy")).toMatchObject({
      semantic: false,
      notices: ["Lexical ranking only: the model has not been downloaded yet."],
      segments: [{ path: "src/kennel.js" }],
    });
    release();
    await search.prepare();
    expect(hub.requests[0]).toBe("/Xenova/all-MiniLM-L6-v2/resolve/main/tokenizer.json");
    hub.requests.length = 0;
    expect(pathsOf(await search.search("dog"))).toEqual(["src/kennel.js"]);
    expect((await open().search("dog")).semantic).toBe(true);
    expect(hub.requests).toEqual([]);
  });

  it("keeps nothing of broken-off weights, and says why search is lexical", async () => {
    const hub = Object.assign(await modelHub(), { drops: true });
    const { search, cache } = project(SHOP, { environment: { HF_ENDPOINT: hub.url } });
    await expect(search.prepare()).rejects.toThrow("could not be downloaded");
    expect(existsSync(join(cache, WEIGHTS))).toBe(false);
    expect((await search.search("puppy")).notices[0]).toMatch(/^Lexical ranking only: .*check the network/);
  });

  it("stops when the search is closed", async () => {
    const hub = await modelHub();
    hub.hold();
    const { search, cache } = project(SHOP, { environment: { HF_ENDPOINT: hub.url } });
    await search.search("puppy");
    await search.close();
    expect(existsSync(join(cache, "models"))).toBe(false);
  });

  it("is done again when the cached model is damaged", async () => {
    const { search, cache } = project(SHOP, { environment: { HF_ENDPOINT: (await modelHub()).url } });
    await search.prepare();
    writeFileSync(join(cache, WEIGHTS), "junk");
    expect(await search.search("puppy")).toMatchObject({ semantic: false, segments: [{ path: "src/kennel.js" }] });
    await search.prepare();
    expect((await search.search("dog")).semantic).toBe(true);
  });

  it("fetches the model that the settings name, and none when embeddings are off", async () => {
    const hub = await modelHub({});
    const { open } = project(SHOP, { environment: { HF_ENDPOINT: hub.url } });
    await open({ embeddings: false }).search("puppy");
    await expect(open({ model: "someone/other" }).prepare()).rejects.toThrow("has no tokenizer.json");
    expect(hub.requests).toEqual(["/someone/other/resolve/main/tokenizer.json"]);
    expect(() => open({ model: "../../etc" })).toThrow("must be named like");
  });
});

it("names the fault of a model folder, answers lexically, and leaves the folder alone", async () => {
  const damaged = scratch({ ...tinyModel(), "onnx/model.onnx": "junk" });
  const { open } = project();
  const result = await open({ modelFolder: damaged }).search("puppy");
  expect(result).toMatchObject({
    segments: [{ path: "src/kennel.js" }],
    notices: [expect.stringContaining("does not run")],
  });
  expect(modelIn(damaged)).toBeDefined();
  expect((await open({ modelFolder: scratch() }).search("puppy")).notices[0]).toContain("check model_folder");
});
