import { brotliCompressSync, gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { toMarkdown } from "../../../tools/web/fetch/markdown.js";
import { eventually } from "../terminal/support.js";
import { fetcher, redirects, serves, site } from "./support.js";

const fetched = async (answer, settings = {}) => (await fetcher({ settings }).fetch((await site(answer)).url)).text;

test("HTML becomes Markdown, without the page's furniture", async () => {
  const html = `<!doctype html><html><head><title>Guide</title><script>track()</script></head><body>
    <nav><a href="/">Home</a></nav><article><h2>Use</h2><p>Call snake_case, as <a href="../api">the API</a> says.</p>
    <pre class="language-js">if (a &lt; b)\n  go();</pre><img alt="A chart" src="data:image/png;base64,AAAA">
    <table><tr><th>Key</th><th>Value</th></tr><tr><td><p>a|b</p></td><td>1</td></tr></table></article></body></html>`;
  const text = await fetched(serves(html, "text/html"));
  expect(text).toMatch(/# Guide\n\n## Use\n\nCall snake_case, as \[the API\]\(http:\/\/site.test:\d+\/api\) says/);
  expect(text).toContain("```js\nif (a < b)\n  go();\n```");
  expect(text).toContain("| Key | Value |\n| --- | --- |\n| a\\|b | 1 |");
  expect(text).not.toMatch(/track|Home|base64/);
});

test("a page that names its main content is taken at its word", () => {
  const html =
    '<p>Advert</p><main><h1>T<a href="#t">¶</a><button>Copy</button></h1><a href="/a" title="Tip">A</a></main>';
  expect(toMarkdown(html, "http://site.test/")).toBe("# T\n\n[A](http://site.test/a)");
});

// biome-ignore format: a table
test.each([
  ["code with <br>", "<pre>a<br>  b</pre>", "```\na\n  b\n```"],
  ["code with an element a line", "<pre><div>a</div><div>b<br></div><div>c</div>\n<div>d</div></pre>", "```\na\nb\nc\nd\n```"],
  ["code beside its line numbers", '<table><tr><td class="linenos"><pre>1\n2</pre></td><td><pre>a\n  b</pre></td></tr></table>', "```\na\n  b\n```"],
  ["a heading that is a button", "<h2><button>Why?</button></h2>", "## Why?"],
  ["a summary", "<details><summary>More</summary>text</details>", "More\n\ntext"],
  ["a power", "2<sup>53</sup>", "2^53"],
  ["a link in capitals", '<A HREF="a">A</A>', "[A](http://site.test/a)"],
])("%s keeps its meaning", (_, html, markdown) => {
  expect(toMarkdown(`<main>${html}</main>`, "http://site.test/")).toBe(markdown);
});

test.each(["just words", "<p>just words", "<title>T</title><body>just words", "<html><h1>just words</h1></html>"])(
  "a page that leaves out tags keeps its text: %s",
  (html) => expect(toMarkdown(html, "http://site.test/")).toContain("just words"),
);

test.each([
  ["the header", "“café” €", "windows-1252", "text/html; charset=ISO-8859-1", '<meta charset="utf-8">'],
  ["a meta element", "日本語", "Shift_JIS", "text/html", '<meta charset="shift_jis">'],
  [
    "http-equiv",
    "Привет",
    "koi8-r",
    "text/html; charset=nonsense",
    '<meta http-equiv="Content-Type" content="text/html; charset=KOI8-R">',
  ],
  ["a byte-order mark", "日本語", "utf-16le", "text/html; charset=utf-8", "\uFEFF"],
  ["the bytes", "naïve", "utf-8", "text/plain", ""],
])("the charset is taken from %s", async (_, words, encoding, type, head) => {
  expect(await fetched(serves(iconv.encode(`${head}<p>${words}`, encoding), type))).toContain(words);
});

test("other text is passed on as it is, and the rest is refused", async () => {
  expect(await fetched(serves('{"a":"<b>"}', "application/ld+json"))).toContain('{"a":"<b>"}');
  expect(await fetched(serves("%PDF", "application/pdf"))).toContain("application/pdf, which is not");
  expect(await fetched(serves(Buffer.from([1, 0, 0, 0, 2, 0]), "text/plain"))).toContain("binary data");
  expect(await fetched(serves("a"), { content_types: ["text/html"] })).toContain("text/plain, which is not");
});

test.each([
  ["gzip", gzipSync],
  ["br", brotliCompressSync],
])("the size limit counts %s after unpacking", async (name, pack) => {
  const text = await fetched(serves(pack("a".repeat(2_000_000)), "text/plain", { "content-encoding": name }), {
    max_bytes: 1024,
  });
  expect(text).toMatch(/only the first 1 KB.*\na{1024}\n/s);
});

test("a body that never ends is cut at the size limit, and its connection closed", async () => {
  const { url, seen } = await site((_, response) => void response.write("a".repeat(5000)));
  expect((await fetcher({ settings: { max_bytes: 1024 } }).fetch(url)).text).toContain("only the first");
  await eventually(() => seen.requests[0].socket.destroyed).toBe(true);
});

test.each([
  ["silence", () => {}, { request_timeout: 0.2 }, "did not finish answering"],
  ["a stalled body", (_, response) => response.write("a"), { request_timeout: 0.2 }, "did not finish answering"],
  ["a dropped connection", (_, response) => response.write("a", () => response.destroy()), {}, "Could not fetch"],
  ["broken compression", serves("plain", "text/plain", { "content-encoding": "gzip" }), {}, "Could not fetch"],
  ["an error status", (_, response) => response.writeHead(404).end(), {}, "404 Not Found"],
  ["endless redirects", redirects("/again"), { max_redirects: 2 }, "after 2 redirects"],
  ["an empty page", serves("<html><body><script>a()</script></body></html>", "text/html"), {}, "no text"],
])("%s is explained", async (_, answer, settings, message) => {
  expect(await fetched(answer, settings)).toContain(message);
});

test("a resolver that fails or hangs is explained", async () => {
  const failing = fetcher({ network: { resolve: () => Promise.reject(new Error()) } });
  expect((await failing.fetch("http://site.test/")).text).toContain("could not be found");
  const hanging = fetcher({ network: { resolve: () => new Promise(() => {}) }, settings: { request_timeout: 0.1 } });
  expect((await hanging.fetch("http://site.test/")).text).toContain("did not finish");
});

test("no cookie is sent back", async () => {
  const { url, seen } = await site((request, response) =>
    response.writeHead(request.url === "/" ? 302 : 200, { location: "/next", "set-cookie": "id=1" }).end("page"),
  );
  expect((await fetcher().fetch(url)).text).toContain(`Fetched ${url}next`);
  expect(seen.requests.map(({ headers }) => headers.cookie)).toEqual([undefined, undefined]);
});

test("a long page is read on without another request", async () => {
  const { url, seen } = await site(serves(Array.from({ length: 20_000 }, (_, line) => `line ${line}\n`).join("")));
  const { fetch } = fetcher();
  const [, last, offset] = /line (\d+)\n```\n.*<offset>(\d+)/.exec((await fetch(url)).text);
  expect((await fetch(url, { offset })).text).toContain(`\`\`\`\nline ${Number(last) + 1}\n`);
  expect(seen.requests).toHaveLength(1);
});
