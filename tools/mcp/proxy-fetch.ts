import type { IncomingMessage } from "node:http";
import { Readable } from "node:stream";
import type { FetchLike } from "@modelcontextprotocol/sdk/shared/transport.js";
import { routeTo } from "../../src/models/http/transport.js";

const WITHOUT_BODY = [204, 205, 304];

/**
 * A `fetch` for a server that lies behind a proxy, which Node's own would pass by; undefined for any other. It leaves
 * redirects to the SDK.
 */
export async function proxyFetch(server: URL): Promise<FetchLike | undefined> {
  const { request, agent } = await routeTo(server);
  if (!("proxy" in agent)) return undefined;
  return (url, { method, headers, body, signal } = {}) =>
    new Promise<IncomingMessage>((resolve, reject) => {
      const options = { method, headers: Object.fromEntries(new Headers(headers)), agent, signal: signal ?? undefined };
      request(url, options, resolve)
        .on("error", (cause) => reject(signal?.aborted ? cause : new TypeError("fetch by proxy failed", { cause })))
        .end(body);
    }).then(responseOf);
}

function responseOf(reply: IncomingMessage): Response {
  const { statusCode: status = 0, statusMessage: statusText } = reply;
  const headers = Object.entries(reply.headers).map(([name, value]): [string, string] => [name, String(value)]);
  if (!WITHOUT_BODY.includes(status)) return new Response(Readable.toWeb(reply), { status, statusText, headers });
  reply.resume();
  return new Response(null, { status, statusText, headers });
}
