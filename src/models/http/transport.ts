import type http from "node:http";
import { createRequire } from "node:module";
import { pipeline, Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { hasCode } from "../../errors.js";
import { isHttp } from "../endpoints/server.js";
import { ModelError } from "../model.js";
import { assertEventStream } from "./event-stream.js";
import { LightHeaders } from "./light-headers.js";

type Fetch = (url: string | URL | Request, init?: RequestInit) => Promise<Response>;

interface Route {
  request: typeof http.request;
  agent: http.Agent;
}

const KEPT_OPEN = { keepAlive: true, timeout: 60_000 };

/** What both SDKs are told. Retries and timeouts are the loop's, and the screen is not theirs to write on. */
export function sdkOptions(baseUrl: string) {
  const url = new URL(baseUrl);
  return {
    baseURL: baseUrl.replace(/\?.*/, ""),
    defaultQuery: Object.fromEntries(url.searchParams),
    fetch: httpFetch(url, assertEventStream),
    maxRetries: 0,
    timeout: 2 ** 31 - 1,
    logLevel: "off",
  } as const;
}

/** The options of a streamed request. Given bytes, the SDKs skip their look for forms and files, which loads `fetch`. */
export function streamed(body: Buffer, signal: AbortSignal) {
  const headers = { "content-type": "application/json" };
  return { body, headers, signal, stream: true } as const;
}

/**
 * The part of `fetch` that the SDKs use, over node:http. Node's own ignores proxy variables, closes a connection after
 * 4 idle seconds, and gives up after 300 silent ones whatever the settings say.
 */
export function httpFetch(server: URL, check?: typeof assertEventStream): Fetch {
  let route: Promise<Route> | undefined;
  return async (url, init = {}) => {
    route ??= routeTo(server);
    const reply = await send(String(url), init, await route);
    const body = await decoded(reply);
    if (reply.statusCode === 200) await check?.(body, reply.headers["content-type"], server.host);
    return responseOf(reply, body, String(url));
  };
}

/** The same with a real `Response`, for an SDK that is not bundled and that picks its own server. */
export function wholeFetch(): Fetch {
  let route: Promise<Route> | undefined;
  return async (url, init = {}) => {
    route ??= routeTo(new URL(String(url)));
    const reply = await send(String(url), init, await route);
    const headers = [...new LightHeaders(reply.headers)];
    return new Response(Readable.toWeb(await decoded(reply)), { status: reply.statusCode, headers });
  };
}

/** Some gateways compress a response though nobody asked. */
async function decoded(reply: http.IncomingMessage): Promise<Readable> {
  const encoding = reply.headers["content-encoding"]?.toLowerCase() ?? "";
  if (!/^(x-gzip|gzip|deflate|br)$/.test(encoding)) return reply;
  const zlib = await import("node:zlib");
  // A failure reaches the reader through the last stream.
  return pipeline(reply, encoding === "br" ? zlib.createBrotliDecompress() : zlib.createUnzip(), () => {});
}

/** What the SDKs read of a `Response`. They take any async iterable for its body, which spares a web stream. */
function responseOf(reply: http.IncomingMessage, body: Readable, url: string): Response {
  const { statusCode: status = 0, headers } = reply;
  const ok = status >= 200 && status < 300;
  const response = { url, status, ok, headers: new LightHeaders(headers), body, text: () => text(body) };
  return response as unknown as Response;
}

/** How to reach a server: directly, or through the proxy that the environment names. */
export async function routeTo(server: URL): Promise<Route> {
  // From Node 22 on, to import node:http is to load `fetch` too, for the sake of its WebSocket.
  const { request, Agent }: typeof http = createRequire(import.meta.url)(
    server.protocol === "https:" ? "node:https" : "node:http",
  );
  const proxy = await proxyFor(server);
  if (!proxy) return { request, agent: new Agent(KEPT_OPEN) };
  if (!isHttp(proxy)) {
    throw new ModelError("fatal", "The proxy must be an http:// or https:// URL. Check HTTPS_PROXY and ALL_PROXY.");
  }
  const { HttpsProxyAgent } = await import("https-proxy-agent");
  return { request, agent: new HttpsProxyAgent(proxy, KEPT_OPEN) };
}

async function proxyFor(server: URL): Promise<string | undefined> {
  const isLocal = /^(localhost|127\.[\d.]+|\[::1\])$/.test(server.hostname);
  if (isLocal || !Object.keys(process.env).some((name) => /_proxy$/i.test(name))) return undefined;
  return (await import("proxy-from-env")).getProxyForUrl(server.href);
}

function send(url: string, init: RequestInit, route: Route): Promise<http.IncomingMessage> {
  const { method, signal, body } = init;
  const headers = Object.fromEntries(new LightHeaders(init.headers));
  return new Promise((resolve, reject) => {
    let settled = false;
    signal?.throwIfAborted();
    const request = route.request(url, { method, headers, agent: route.agent });
    // Given the signal, Node destroys the socket with an error, which nothing handles once the whole response is in.
    const hangUp = (): void => {
      settled = true;
      reject(signal?.reason);
      request.destroy();
    };
    signal?.addEventListener("abort", hangUp);
    request.on("close", () => signal?.removeEventListener("abort", hangUp));
    // The agent would pass the proxy's refusal off as the server's answer.
    request.on("proxyConnect", ({ statusCode }: { statusCode: number }) => {
      if (statusCode === 200) return;
      reject(proxyRefusal(statusCode, new URL(url).host));
      request.destroy();
    });
    request.on("response", (reply) => {
      settled = true;
      resolve(reply);
    });
    request.on("error", (error) => {
      // The server closed a kept connection just as it was used again.
      if (!settled && request.reusedSocket && hasCode(error, "ECONNRESET", "EPIPE")) resolve(send(url, init, route));
      else reject(error);
    });
    request.end(body);
  });
}

function proxyRefusal(status: number, host: string): ModelError {
  const fix =
    status === 407
      ? "Put your user name and password in HTTPS_PROXY."
      : "Have it allow that host, or list it in NO_PROXY.";
  return new ModelError(
    status >= 500 ? "transient" : "fatal",
    `The proxy answered ${status} when asked for ${host}. ${fix}`,
  );
}
