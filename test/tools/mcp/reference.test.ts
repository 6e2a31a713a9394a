import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { SSEServerTransport } from "@modelcontextprotocol/sdk/server/sse.js";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import { createServer as everything } from "@modelcontextprotocol/server-everything/dist/server/index.js";
import { expect, onTestFinished, test, vi } from "vitest";
import { call } from "../../support/agent.js";
import { proxyTo } from "../../support/proxy.js";
import { eventually } from "../terminal/support.js";
import { REFERENCE, withServer } from "./support.js";

const headers = { Authorization: "Bearer open-sesame" };
const SUM = call("shop__get-sum", { a: 2, b: 40 });

/** The reference server behind a loopback port that wants a token. */
async function overHttp() {
  const sessions = new Map();
  const http = createServer(async (request, response) => {
    if (request.headers.authorization !== headers.Authorization) return void response.writeHead(401).end();
    const { pathname, searchParams } = new URL(request.url, "http://localhost");
    if (pathname === "/sse" && request.method === "POST") return void response.writeHead(405).end();
    if (pathname === "/messages")
      return sessions.get(searchParams.get("sessionId")).handlePostMessage(request, response);
    const id = request.headers["mcp-session-id"];
    if (id) return sessions.has(id) ? sessions.get(id).handleRequest(request, response) : response.writeHead(404).end();
    const transport =
      pathname === "/sse"
        ? new SSEServerTransport("/messages", response)
        : new StreamableHTTPServerTransport({
            sessionIdGenerator: randomUUID,
            onsessionclosed: (id) => void sessions.delete(id),
          });
    await everything().server.connect(transport);
    await transport.handleRequest?.(request, response);
    if (transport.sessionId) sessions.set(transport.sessionId, transport);
  });
  await once(http.listen(0, "127.0.0.1"), "listening");
  const stop = () => http.close().closeAllConnections();
  onTestFinished(stop);
  return { url: `http://127.0.0.1:${http.address().port}`, sessions, stop };
}

/** The same, under a name that only the environment's proxy knows. */
async function behindProxy() {
  const { url } = await proxyTo(new URL((await overHttp()).url).port);
  for (const [name, value] of Object.entries({ http_proxy: url, no_proxy: "", NO_PROXY: "" })) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  return "http://shop.invalid";
}

test.each([
  ["a proxy", async () => ({ url: await behindProxy(), headers })],
  ["SSE and a proxy", async () => ({ type: "sse", url: `${await behindProxy()}/sse`, headers })],
  ["stdio", async () => REFERENCE],
  ["streamable HTTP", async () => ({ url: (await overHttp()).url, headers })],
  ["SSE that the settings do not mention", async () => ({ url: `${(await overHttp()).url}/sse`, headers })],
  ["SSE", async () => ({ type: "sse", url: `${(await overHttp()).url}/sse`, headers })],
])("the reference server works over %s", async (_, settings) => {
  const { step, prompt, events, agent } = withServer(await settings());
  const text = async (name, args = {}) => (await step(call(`shop__${name}`, args)))[0].text;
  await step(call("load_tool", { name: "shop" }));
  expect(await prompt()).toMatch(/<shop__get-sum><a>number.*The server says of itself/s);

  expect(await text("get-sum", { a: 2, b: 40 })).toContain("42");
  expect(await text("echo", { message: "a < b && 007" })).toBe("Echo: a < b && 007");
  expect(JSON.parse(await text("get-structured-content", { location: "Chicago" }))).toHaveProperty("temperature");
  expect(await text("get-resource-links", { count: 1 })).toContain("[Link: ");
  expect(await text("get-resource-reference")).toContain("plaintext resource");
  expect(await step(call("shop__get-structured-content", { location: "Atlantis" }))).toMatchObject([
    { status: "failed" },
  ]);

  await text("trigger-long-running-operation", { duration: 0.2, steps: 2 });
  expect(events).toContainEqual(expect.objectContaining({ type: "call_progress", text: "1 of 2\n" }));

  expect(await text("get-tiny-image")).toContain("[Image 1");
  expect((await agent.previewPrompt()).blocks).toContainEqual(expect.objectContaining({ mediaType: "image/png" }));
});

test("a server that wants a token says so", async () => {
  const { step } = withServer({ url: (await overHttp()).url });
  expect((await step(SUM))[0].text).toContain("its headers need a token");
});

test.each(["http", "sse"])("a silent %s server is given up on, and its socket closed", async (type) => {
  const http = createServer((request) => request.socket.on("close", () => http.emit("left")));
  await once(http.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => http.close().closeAllConnections());
  const { agent } = withServer({ type, url: `http://127.0.0.1:${http.address().port}` });
  const refused = expect(agent.tools.load("shop")).rejects.toThrow("closed while it was loading");
  await once(http, "request");
  await Promise.all([once(http, "left"), agent.close(), refused]);
});

test("a forgotten session is opened anew, and closing the agent ends it", async () => {
  const { url, sessions } = await overHttp();
  const { step, agent } = withServer({ url, headers });
  await step(SUM);
  sessions.clear();
  expect(await step(SUM)).toMatchObject([{ status: "ok" }]);
  expect(sessions.size).toBe(1);
  await agent.close();
  await eventually(() => sessions.size).toBe(0);
});

test("an HTTP server that goes away in a call fails that call, and the next says that it is gone", async () => {
  const { url, stop } = await overHttp();
  const { step, agent } = withServer({ url, headers });
  agent.on((event) => event.type === "call_progress" && stop());
  const [result] = await step(call("shop__trigger-long-running-operation", { duration: 30, steps: 100 }));
  expect(result.text).toContain("ended during the call");
  expect((await step(SUM))[0].text).toMatch(/Could not connect.*ECONNREFUSED/);
});
