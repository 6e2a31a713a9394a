import { once } from "node:events";
import { request as requestHttp } from "node:http";
import { request as requestHttps } from "node:https";
import { isIP, isIPv6, type Socket } from "node:net";
import { urlToHttpOptions } from "node:url";
import { messageOf, ToolError } from "../../../src/errors.js";
import { isHttp } from "../../../src/models/endpoints/server.js";
import { oneLine } from "../../../src/text/shorten.js";
import { say } from "../words.js";

/**
 * A connection through a proxy to the first of these addresses that it can reach. The proxy is never given a name:
 * it would look that up itself, and might get an address that the guard has not judged.
 */
export async function tunnel(proxy: string, addresses: string[], port: string, signal: AbortSignal): Promise<Socket> {
  if (!isHttp(proxy)) throw new ToolError(say("bad-proxy"));
  let failure: unknown;
  // A proxy with no route for IPv6 may take long to say so.
  for (const address of addresses.toSorted((one, other) => isIP(one) - isIP(other))) {
    try {
      return await connect(new URL(proxy), `${isIPv6(address) ? `[${address}]` : address}:${port}`, signal);
    } catch (error) {
      signal.throwIfAborted();
      failure ??= error;
    }
  }
  throw new ToolError(say("proxy-failed", { reason: oneLine(messageOf(failure), 200) }));
}

async function connect(proxy: URL, target: string, signal: AbortSignal): Promise<Socket> {
  const { hostname, port, auth } = urlToHttpOptions(proxy);
  const login = auth && { "proxy-authorization": `Basic ${Buffer.from(auth).toString("base64")}` };
  const request = (proxy.protocol === "https:" ? requestHttps : requestHttp)({
    hostname,
    port,
    method: "CONNECT",
    path: target,
    headers: { host: target, ...login },
    // Left out, this would come from the Host header.
    servername: isIP(hostname ?? "") ? "" : (hostname ?? ""),
    rejectUnauthorized: true,
    agent: false,
    signal,
  });
  const [{ statusCode }, socket] = await once(request.end(), "connect");
  if (statusCode === 200) return socket;
  socket.destroy();
  throw new Error(`it answered ${statusCode} for ${target}`);
}
