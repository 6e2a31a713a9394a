import { get as getHttp, type IncomingMessage, type RequestOptions } from "node:http";
import { get as getHttps } from "node:https";
import { isIP, type LookupFunction } from "node:net";
import { pipeline, type Readable } from "node:stream";
import { connect } from "node:tls";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { ToolError } from "../../../src/errors.js";
import { say } from "../words.js";
import { checkAddresses, hostOf, type Network } from "./guard.js";
import { tunnel } from "./tunnel.js";

const HEADERS = {
  "user-agent": "Jeeves",
  accept: "text/markdown, text/html;q=0.9, */*;q=0.8",
  "accept-encoding": "gzip, br",
};

/** One GET on a connection of its own, to an address that passed the guard. It sends no cookie. */
export async function request(url: URL, network: Network, signal: AbortSignal): Promise<IncomingMessage> {
  const addresses = await checkAddresses(url, network);
  signal.throwIfAborted();
  const secure = url.protocol === "https:";
  // Said outright, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn it off.
  const trust = { rejectUnauthorized: true, ca: network.ca };
  const proxy = network.proxyFor?.(url.href);
  const defaultPort = secure ? 443 : 80;
  let route: RequestOptions = directTo(addresses);
  if (proxy) {
    const socket = await tunnel(proxy, addresses, url.port || String(defaultPort), signal);
    const host = hostOf(url);
    const secured = () => connect({ socket, host, servername: isIP(host) ? undefined : host, ...trust });
    route = { defaultPort, createConnection: () => (secure ? secured() : socket) };
  }
  const options = { headers: HEADERS, signal, ...trust, ...route };
  return new Promise((resolve, reject) => (secure ? getHttps : getHttp)(url, options, resolve).on("error", reject));
}

function directTo(addresses: string[]) {
  const answers = addresses.map((address) => ({ address, family: isIP(address) }));
  const lookup: LookupFunction = (_host, _options, answer) => setImmediate(answer, null, answers);
  return { agent: false, lookup, autoSelectFamily: true };
}

/** The limit counts unpacked bytes, and reading stops there. */
export async function readBody(response: IncomingMessage, limit: number): Promise<{ bytes: Buffer; cut: boolean }> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of unpacked(response)) {
    chunks.push(chunk);
    length += chunk.length;
    if (length > limit) break;
  }
  return { bytes: Buffer.concat(chunks, Math.min(length, limit)), cut: length > limit };
}

function unpacked(response: IncomingMessage): Readable {
  const encoding = response.headers["content-encoding"]?.toLowerCase() || "identity";
  if (encoding === "identity") return response;
  if (!/^(br|(x-)?gzip|deflate)$/.test(encoding)) throw new ToolError(say("bad-encoding"));
  // A failure of either stream reaches the reader through the last.
  return pipeline(response, encoding === "br" ? createBrotliDecompress() : createUnzip(), () => {});
}
