import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { onTestFinished } from "vitest";
import { WebFetchTool } from "../../../tools/web/fetch/web-fetch.js";
import { call, harness } from "../../support/agent.js";

/** The loopback address that these tests treat as public. No name resolves to anything but loopback. */
export const OUTSIDE = "127.0.0.1";
export const INSIDE = "127.0.0.2";

export async function site(answer: RequestListener, { address = OUTSIDE, tls = undefined } = {}) {
  const server = tls ? createTlsServer(tls, answer) : createServer(answer);
  const seen = { connections: 0, requests: [] };
  server.on("connection", () => seen.connections++).on("request", (request) => seen.requests.push(request));
  await once(server.listen(0, address), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const { port } = server.address();
  return { seen, port, url: `${tls ? "https" : "http"}://site.test:${port}/` };
}

export const serves =
  (body: string | Buffer, type = "text/plain", headers = {}): RequestListener =>
  (_, response) =>
    response.writeHead(200, { "content-type": type, ...headers }).end(body);

export const redirects =
  (location: string): RequestListener =>
  (_, response) =>
    response.writeHead(302, { location }).end();

export function fetcher({ network = {}, settings = {}, ...options } = {}) {
  const resolve = async (host: string) => [host === "inside.test" ? INSIDE : OUTSIDE];
  const tool = new WebFetchTool({ resolve, isPublic: (address) => address === OUTSIDE, ...network });
  const made = harness({ tools: [tool], toolSettings: { web_fetch: settings }, ...options });
  return {
    ...made,
    fetch: async (url: string, args = {}) => (await made.step(call("web_fetch", { url, ...args })))[0],
  };
}
