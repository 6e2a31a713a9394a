import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { INTERNET, isPublicAddress } from "../../../tools/web/fetch/guard.js";
import { webTools } from "../../../tools/web/index.js";
import { call, harness } from "../../support/agent.js";
import { proxyTo } from "../../support/proxy.js";
import { scratch } from "../../support/scratch.js";
import { fetcher, INSIDE, OUTSIDE, redirects, serves, site } from "./support.js";

// These addresses are only classified. No test connects to anything but its own loopback servers.
test.each([
  ...["0.0.0.0", "127.9.9.9", "10.0.0.1", "172.16.0.1", "192.168.1.1", "169.254.0.1", "100.64.0.1", "224.0.0.1"],
  ...["198.18.0.1", "255.255.255.255", "::", "::1", "fe80::1", "fe80::1%eth0", "fd00::1", "fec0::1", "ff02::1"],
  ...["::ffff:10.0.0.1", "::ffff:7f00:1", "::7f00:1", "64:ff9b::a00:1", "2002:7f00:1::", "2001::1", "name", "1"],
])("%s is not public", (address) => expect(isPublicAddress(address)).toBe(false));

test.each(["93.184.216.34", "172.32.0.1", "2606:2800::1", "::ffff:93.184.216.34", "64:ff9b::5db8:d822"])(
  "%s is public",
  (address) => expect(isPublicAddress(address)).toBe(true),
);

test.each([
  "127.0.0.1",
  "127.1",
  "2130706433",
  "0x7f.0.0.1",
  "[::ffff:127.0.0.1]",
  "localhost",
  "a.localhost.",
  "site.test",
])("loopback written as %s is never connected to", async (host) => {
  const { port, seen } = await site(serves("secret"));
  const { fetch } = fetcher({ network: { isPublic: INTERNET.isPublic } });
  expect((await fetch(`http://${host}:${port}/`)).text).toContain("local, private or reserved");
  expect(seen.connections).toBe(0);
});

describe.runIf(process.platform === "linux")("with a second loopback address as the private one", () => {
  test.each([INSIDE, "inside.test"])("a redirect to %s is refused", async (host) => {
    const inside = await site(serves("secret"), { address: INSIDE });
    const { url } = await site(redirects(`http://${host}:${inside.port}/`));
    expect((await fetcher().fetch(url)).text).toContain("local, private or reserved");
    expect(inside.seen.connections).toBe(0);
  });

  test("one private address among a name's addresses refuses it", async () => {
    const { url, seen } = await site(serves("page"));
    expect((await fetcher({ network: { resolve: async () => [OUTSIDE, INSIDE] } }).fetch(url)).status).toBe("failed");
    expect(seen.connections).toBe(0);
  });

  test("a name is looked up once a request, and judged again after a redirect", async () => {
    const { url, seen } = await site(redirects("/next"));
    const answers = [[OUTSIDE], [INSIDE]];
    const { text } = await fetcher({ network: { resolve: async () => answers.shift() } }).fetch(url);
    expect([text, seen.connections]).toEqual([expect.stringContaining("local, private"), 1]);
  });
});

test.each([
  [{ blocked_domains: ["*.Site.test"] }, "a.site.test.", "block list"],
  [{ blocked_domains: ["site.test"], allowed_domains: ["site.test"] }, "site.test", "block list"],
  [{ allowed_domains: ["site.test"] }, "notsite.test", "allow list"],
  [{ allowed_domains: ["site.test"] }, "docs.site.test", "Fetched"],
  [{ blocked_domains: ["https://site.test/"] }, "site.test", "tools.web_fetch.blocked_domains.0"],
])("with %j, %s gives: %s", async (settings, host, message) => {
  const { port } = await site(serves("page"));
  expect((await fetcher({ settings }).fetch(`http://${host}:${port}/`)).text).toContain(message);
});

test("the lists and the scheme are checked at every redirect", async () => {
  const other = await site(serves("page"));
  const { fetch } = fetcher({ settings: { blocked_domains: ["bad.test"] } });
  expect((await fetch((await site(redirects(`http://bad.test:${other.port}/`))).url)).text).toContain("block list");
  expect((await fetch((await site(redirects("file:///nothing"))).url)).text).toContain("not a web address");
  expect((await fetch(`http://me:word@site.test:${other.port}/`)).text).toContain("password");
  expect(other.seen.connections).toBe(0);
});

test.runIf(!spawnSync("openssl", ["version"]).error)("TLS is verified, whatever the environment says", async () => {
  const cwd = scratch();
  const request =
    "req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=site.test -addext subjectAltName=DNS:site.test";
  execFileSync("openssl", request.split(" "), { cwd, stdio: "ignore" });
  const [key, cert] = ["key", "cert"].map((name) => readFileSync(join(cwd, name), "utf8"));
  const { url, port } = await site(serves("page"), { tls: { key, cert } });
  const proxy = await proxyTo(port);
  vi.stubEnv("NODE_TLS_REJECT_UNAUTHORIZED", "0");
  onTestFinished(() => void vi.unstubAllEnvs());
  for (const route of [{}, { proxyFor: () => proxy.url }]) {
    expect((await fetcher({ network: route }).fetch(url)).text).toMatch(/self.signed/);
    const trusting = fetcher({ network: { ca: cert, ...route } });
    expect((await trusting.fetch(url)).status).toBe("ok");
    expect((await trusting.fetch(url.replace("site", "other"))).text).toContain("does not match");
  }
  expect(proxy.asked).toHaveLength(3);
});

describe("a proxy", () => {
  test("is given its login and the judged address, and the site only its name", async () => {
    const { port, seen } = await site(serves("page"));
    const { url, asked } = await proxyTo(port);
    const { fetch } = fetcher({ network: { proxyFor: () => url.replace("//", "//me:p%40ss@") } });
    expect((await fetch("http://site.test/")).text).toContain("page");
    expect(asked).toEqual([{ target: `${OUTSIDE}:80`, login: `Basic ${btoa("me:p@ss")}` }]);
    expect(seen.requests[0].headers.host).toBe("site.test");
    expect(seen.requests[0].headers).not.toHaveProperty("proxy-authorization");
  });

  test("is not asked for a private address that a redirect leads to", async () => {
    const { port, url } = await site(redirects("http://inside.test/"));
    const proxy = await proxyTo(port);
    expect((await fetcher({ network: { proxyFor: () => proxy.url } }).fetch(url)).text).toContain("local, private");
    expect(proxy.asked).toHaveLength(1);
  });

  test.each([
    ["http", "answered 407"],
    ["socks5", "must be an http"],
  ])("for %s that gives no tunnel is not passed by", async (scheme, message) => {
    const { port, url, seen } = await site(serves("page"));
    const proxy = (await proxyTo(port, 407)).url.replace("http", scheme);
    expect((await fetcher({ network: { proxyFor: () => proxy } }).fetch(url)).text).toContain(message);
    expect(seen.connections).toBe(0);
  });
});

test("web_fetch is on offer unless the settings turn it off", async () => {
  const { port, seen } = await site(serves("page"));
  const off = harness({ tools: webTools, toolSettings: { web_fetch: { enabled: false } } });
  expect(await off.prompt()).not.toContain("web_fetch");
  const on = harness({ tools: webTools });
  expect((await on.step(call("web_fetch", { url: `http://${OUTSIDE}:${port}/` })))[0].text).toContain("local, private");
  expect(seen.connections).toBe(0);
});

test("each site is approved, and so is a redirect to another site", async () => {
  const other = await site(serves("page"));
  const { url } = await site(redirects(other.url.replace("site", "other")));
  const asked = [];
  const approve = ({ reason, always }) => asked.push([reason, always]) && reason === url && { answer: "always" };
  const { fetch } = fetcher({ permissions: { mode: "auto-edit", approve } });
  await fetch(url);
  await fetch(url);
  const redirect = [`http://other.test:${other.port}/`, `web_fetch on http://other.test:${other.port}`];
  expect(asked).toEqual([[url, `web_fetch on ${new URL(url).origin}`], redirect, redirect]);
  expect(other.seen.connections).toBe(0);
});
