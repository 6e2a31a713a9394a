import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { Embedder } from "../../../tools/search/model/embedder.js";
import { ModelSource } from "../../../tools/search/model/model-source.js";
import { dot } from "../../../tools/search/model/vectors.js";
import { project, SHOP } from "./support.js";

// The default model is downloaded once. Without a network, or with HF_HUB_OFFLINE=1, these tests are skipped.
const model = await new ModelSource({}, { ...process.env, XDG_CACHE_HOME: resolve(".build/search-cache") }).ready();

describe.skipIf(typeof model === "string")("all-MiniLM-L6-v2", () => {
  it("gives the vectors of sentence-transformers, within the error of eight-bit weights", async () => {
    const { texts } = JSON.parse(readFileSync("test/fixtures/minilm-vectors.json", "utf8"));
    const embedder = await Embedder.load(model);
    for (const { text, vector } of texts) expect(dot(await embedder.embed(text), vector)).toBeGreaterThan(0.97);
  });

  it("finds code by meaning", async () => {
    const files = { ...SHOP, "src/access.py": "def login(name, password):\n    return users[name].check(password)\n" };
    const { paths } = project(files, { modelFolder: model.folder });
    expect((await paths("authenticate somebody"))[0]).toBe("src/access.py");
    expect((await paths("take the dog out"))[0]).toBe("src/kennel.js");
    expect((await paths("pause between tries"))[0]).toBe("src/retry.js");
  });
});
