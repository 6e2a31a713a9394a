import { expect, test } from "vitest";
import { answering, gate } from "./support.js";

const FETCH = { name: "web_fetch", effect: "read", group: "web" };
const visit = (url) => ({ kind: "action", description: url, url });

test("always covers one site, with or without www, and not over plain http", async () => {
  const { judge, asked } = answering({ answer: "always" });
  await judge(FETCH, visit("https://www.example.com/a"));
  expect(asked[0].always).toBe("web_fetch on example.com");
  expect(await judge(FETCH, visit("https://example.com/b?c"))).toBe("allowed");
  for (const url of ["http://example.com/", "https://api.example.com/", "https://example.com.test/"]) {
    expect(await judge(FETCH, visit(url))).toContain("declined");
  }
});

test.each([
  ["WebFetch(domain:example.com)", "https://example.com/a", true],
  ["web_fetch(domain:Example.com)", "https://www.example.com/a", true],
  ["WebFetch(domain:example.com)", "https://docs.example.com/", false],
  ["WebFetch(domain:example.com)", "https://other.test/example.com", false],
  ["WebFetch(domain:example.com)", "https://example.com@other.test/", false],
  ["WebFetch(domain:*.example.com)", "https://docs.example.com/", true],
  ["WebFetch(domain:*)", "https://other.test/", true],
  ["WebFetch(domain:bücher.example)", "https://bücher.example/", true],
  ["WebFetch", "https://other.test/", true],
  ["web_fetch(https://example.com/docs/*)", "https://example.com/docs/a", true],
  ["web", "https://example.com/", false],
])("allowing %s lets %s through: %s", async (rule, url, allowed) => {
  expect((await gate({ allowed: [rule] }).judge(FETCH, visit(url))) === "allowed").toBe(allowed);
});

test.each(["https://example.com:8443/", "http://docs.EXAMPLE.com./"])("a banned domain covers %s", async (url) => {
  const { judge } = gate({ mode: "yolo", disallowed: ["WebFetch(domain:example.com)"] });
  expect(await judge(FETCH, visit(url))).toContain("disallowed by");
  expect(await judge(FETCH, visit("https://notexample.com/"))).toBe("allowed");
});

test("a headless refusal names the flag for that site", async () => {
  expect(await gate().judge(FETCH, visit("https://example.com/a"))).toContain("'web_fetch(domain:example.com)'");
});
