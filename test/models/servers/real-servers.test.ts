import { beforeAll, describe, expect, test } from "vitest";
import { createModel } from "../../../src/models/create-model.js";
import { findLocalServers } from "../../../src/models/servers/find-local.js";
import { cli } from "../../support/cli.js";
import { read, WIRES } from "../support.js";
import { CONTEXT, FOLDER, startLlama, startOllama } from "./real-servers.js";

if (!FOLDER) {
  process.stderr.write(
    "Skipping the tests against llama.cpp and Ollama. To run them: export JEEVES_TEST_LOCAL_SERVERS=$(.ci/local-servers)\n",
  );
}

const asking = (text, more = {}) => ({ blocks: [{ type: "text", text }], maxOutputTokens: 16, ...more });
const promptTokens = ({ input, cacheRead }) => input + cacheRead;

describe.skipIf(!FOLDER).each([
  ["llama.cpp", startLlama],
  ["Ollama", startOllama],
])("a real %s", { timeout: 240_000 }, (_, start) => {
  let server: Awaited<ReturnType<typeof startLlama>>;
  beforeAll(async () => {
    server = await start();
    return server.stop;
  }, 180_000);

  async function prepared(wire = "chat") {
    const model = createModel({ wire, model: server.model, baseUrl: wire === "messages" ? server.origin : server.url });
    await model.prepare(new AbortController().signal, () => {});
    return model;
  }

  test("is found, with its model", async () => {
    const found = await findLocalServers({ JEEVES_LOCAL_SERVERS: server.origin });
    expect(found).toMatchObject([{ baseUrl: server.url, models: [{ id: server.model }] }]);
  });

  test("tells its context size, and that the template has no tools", async () => {
    expect((await prepared()).info).toMatchObject({ contextWindow: CONTEXT, nativeTools: false, images: false });
  });

  test.each(WIRES)("streams a reply in the %s format, within the limit and with its usage", async (wire) => {
    const reply = await read(await prepared(wire), asking("Count from one to twenty, in words."));
    expect(reply).toMatchObject({ error: undefined, text: expect.stringMatching(/\S/), unfinished: undefined });
    expect(reply.usage.output).toBeGreaterThan(0);
    expect(reply.usage.output).toBeLessThanOrEqual(16);
    expect(promptTokens(reply.usage)).toBeGreaterThan(15);
  });

  test("reuses the unchanged start of a prompt", async () => {
    const model = await prepared();
    const start = Array.from({ length: 30 }, (_, step) => `Step ${step} is done.\n`).join("");
    const first = await read(model, asking(`${start}What is next?`));
    const second = await read(model, asking(`${start}What came first?`));
    // Ollama tells only its log.
    const logged = [...server.log().matchAll(/loading cache slot.* used=(\d+)/g)].at(-1)?.[1];
    expect(second.usage.cacheRead || Number(logged)).toBeGreaterThan(promptTokens(first.usage) - 15);
  });

  test("never passes off a reply to a prompt that overflows", async () => {
    const { error, end } = await read(
      await prepared(),
      asking("one two three four. ".repeat(700), { maxOutputTokens: 1 }),
    );
    expect({ end, kind: error?.kind }).toEqual({ end: undefined, kind: "too_long" });
  });

  test("serves the command with no model and no key, within its context", async () => {
    const jeeves = cli({ config: { max_output_tokens: 12, max_retries: 0 } });
    const { stdout } = await jeeves.run(["--base-url", server.url, "--max-steps", "1", "--json", "-p", "Say hello."]);
    const events = stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(events.find(({ type }) => type === "step_start").budget).toBeLessThan(CONTEXT);
    expect(promptTokens(events.find(({ type }) => type === "usage").usage)).toBeGreaterThan(500);
  });
});
