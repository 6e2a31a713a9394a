import type { IncomingMessage } from "node:http";
import { Readable } from "node:stream";
import { messageOf } from "../../src/errors.js";
import { routeTo } from "../../src/models/http/transport.js";
import { oneLine } from "../../src/text/shorten.js";

const WITHOUT_BODY = [204, 205, 304];

export type Fetch = (url: string | URL, init?: RequestInit) => Promise<Response>;

/** A `fetch` that uses the environment's proxy, which Node's own would pass by. Through one, it follows no redirect. */
export function proxyFetch(): Fetch {
  const routes = new Map<string, Awaited<ReturnType<typeof routeTo>>>();
  return async (url, init = {}) => {
    const { origin } = new URL(url);
    const route = routes.get(origin) ?? (await routeTo(new URL(url)));
    routes.set(origin, route);
    const { request, agent } = route;
    if (!("proxy" in agent)) return fetch(url, init);
    const { method, headers, body, signal } = init;
    const options = { method, headers: Object.fromEntries(new Headers(headers)), agent, signal: signal ?? undefined };
    const reply = await new Promise<IncomingMessage>((resolve, reject) => {
      request(url, options, resolve)
        .on("error", (cause) => reject(signal?.aborted ? cause : new TypeError("fetch by proxy failed", { cause })))
        .end(body?.toString());
    });
    return responseOf(reply);
  };
}

/** An error's message with its cause's: `fetch` itself says only that it failed. */
export function causesOf(error: unknown): string {
  const cause = error instanceof Error ? error.cause : undefined;
  const detail = cause ? `: ${messageOf(cause instanceof AggregateError ? cause.errors[0] : cause)}` : "";
  return oneLine(messageOf(error) + detail, 300).replace(/\.$/, "");
}

function responseOf(reply: IncomingMessage): Response {
  const { statusCode: status = 0, statusMessage: statusText } = reply;
  const headers = Object.entries(reply.headers).map(([name, value]): [string, string] => [name, String(value)]);
  if (!WITHOUT_BODY.includes(status)) return new Response(Readable.toWeb(reply), { status, statusText, headers });
  reply.resume();
  return new Response(null, { status, statusText, headers });
}
