import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { webTools } from "../../../tools/web/index.js";
import { chooseService } from "../../../tools/web/search/choose-service.js";
import { call, harness } from "../../support/agent.js";
import { site } from "./support.js";

const PAGE = { title: "Zod 4", url: "https://zod.example/v4" };
const KEY = "key-0123";

/** An agent whose search service is a loopback server that gives `answer`. */
async function searcher(settings: object, answer: unknown, { status = 200, headers = {}, ...options } = {}) {
  const requests = [];
  const { port } = await site(async (request, response) => {
    requests.push({ url: request.url, headers: request.headers, body: await text(request) });
    response.writeHead(status, headers).end(typeof answer === "string" ? answer : JSON.stringify(answer));
  });
  const web_search = { ...settings, url: (settings.url ?? "http://HOST").replace("HOST", `127.0.0.1:${port}`) };
  const made = harness({ tools: webTools, toolSettings: { web_search }, ...options });
  return { ...made, requests, search: async () => (await made.step(call("web_search", { query: "a & b" })))[0] };
}

test.each([
  [
    "brave",
    { web: { results: [{ ...PAGE, description: "It is\nfast." }] } },
    { url: "/res/v1/web/search?q=a+%26+b&count=8&text_decorations=false", headers: { "x-subscription-token": KEY } },
  ],
  [
    "tavily",
    { results: [{ ...PAGE, content: "It is fast." }, { title: "No address" }] },
    { url: "/search", headers: { authorization: `Bearer ${KEY}` }, body: '{"query":"a & b","max_results":8}' },
  ],
  [
    "exa",
    { results: [{ ...PAGE, highlights: ["It is fast."], publishedDate: null }] },
    { url: "/search", headers: { "x-api-key": KEY }, body: expect.stringContaining('"numResults":8') },
  ],
  ["searxng", { results: [{ ...PAGE, content: "It is fast." }] }, { url: "/search?q=a+%26+b&format=json" }],
])("the model reads the results of %s", async (service, answer, request) => {
  const { search, requests, prompt } = await searcher({ service, api_key: KEY }, answer);
  expect((await search()).text).toBe(`1 found by ${service}\n\n1. Zod 4\nhttps://zod.example/v4\nIt is fast.`);
  expect(requests).toMatchObject([request]);
  expect(await prompt()).toContain("gives the best pages");
});

test("SearXNG may lie under a path and behind a password, and its results are bounded", async () => {
  const results = Array(30).fill({ ...PAGE, content: "word ".repeat(5000), publishedDate: "2026-05-04T10:00:00" });
  const { search, requests } = await searcher(
    { url: "http://me:p%40ss@HOST/searx/search", max_results: 2 },
    { results },
  );
  const { text } = await search();
  expect(text.match(/^\d+\. .*/gm)).toEqual(["1. Zod 4 (2026-05-04)", "2. Zod 4 (2026-05-04)"]);
  expect(text.length).toBeLessThan(1200);
  expect(requests).toMatchObject([
    { url: expect.stringMatching(/^\/searx\/search\?/), headers: { authorization: `Basic ${btoa("me:p@ss")}` } },
  ]);
});

test("a search is approved before it is sent, in plan mode too, and 'always' covers the next", async () => {
  const asked = [];
  const approve = ({ reason }) => asked.push(reason) > 1 && { answer: "always" };
  const { search, requests } = await searcher({}, { results: [] }, { permissions: { mode: "plan", approve } });
  expect([(await search()).status, requests.length]).toEqual(["refused", 0]);
  await search();
  expect((await search()).text).toContain("No results");
  expect(asked).toEqual(["search the web for a & b", "search the web for a & b"]);
});

test.each([
  [{ service: "brave", api_key: KEY }, 401, `${KEY} is wrong`, /check its key.* … is wrong$/],
  [{ service: "exa", api_key: KEY }, 429, "", /no more searches for now/],
  [{ service: "tavily", api_key: KEY }, 307, "", /answered 307/],
  [{}, 403, "<html>", /add json to search.formats/],
  [{}, 200, "<html>", /not an answer from searxng/],
  [{}, 200, { results: [], unresponsive_engines: [["google", "CAPTCHA"]] }, /google: CAPTCHA/],
  [{ service: "brave" }, 200, {}, /tools.web_search.api_key, or the variable BRAVE_API_KEY/],
  [{ api_key: KEY }, 200, {}, /do not say whose it is/],
  [{ service: "altavista" }, 200, {}, /tools.web_search.service.*brave/],
])("with %j, a %i of %j fails with its cause", async (settings, status, answer, cause) => {
  const { search, requests } = await searcher(settings, answer, { status, headers: { location: "/elsewhere" } });
  expect(await search()).toMatchObject({ status: "failed", text: expect.stringMatching(cause) });
  expect(requests.length).toBeLessThan(2);
});

test.each([
  [{}, {}, undefined],
  [{}, { TAVILY_API_KEY: KEY }, "https://api.tavily.com/"],
  [{}, { SEARXNG_URL: "https://searx.example" }, "https://searx.example/"],
  [{ service: "Exa" }, { BRAVE_API_KEY: "other", EXA_API_KEY: KEY }, "https://api.exa.ai/"],
  [{ engine: "bing" }, { BRAVE_API_KEY: KEY }, undefined],
  [{ service: "browser" }, { BRAVE_API_KEY: KEY }, undefined],
])("the settings %j and the variables %j choose %s", (settings, environment, url) => {
  expect(chooseService({ settings, environment })?.url.href).toBe(url);
});
