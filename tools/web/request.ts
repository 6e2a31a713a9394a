import { get as getHttp, type IncomingMessage } from "node:http";
import { get as getHttps } from "node:https";
import { isIP, type LookupFunction } from "node:net";
import { pipeline, type Readable } from "node:stream";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { ToolError } from "../../src/errors.js";
import { checkAddresses, type Network } from "./guard.js";
import { say } from "./words.js";

const HEADERS = {
  "user-agent": "Jeeves",
  accept: "text/markdown, text/html;q=0.9, */*;q=0.8",
  "accept-encoding": "gzip, br",
};

/** One GET on a connection of its own, to an address that passed the guard. It uses no proxy and sends no cookie. */
export async function request(url: URL, network: Network, signal: AbortSignal): Promise<IncomingMessage> {
  const addresses = (await checkAddresses(url, network)).map((address) => ({ address, family: isIP(address) }));
  signal.throwIfAborted();
  const lookup: LookupFunction = (_host, _options, answer) => setImmediate(answer, null, addresses);
  const options = {
    headers: HEADERS,
    agent: false,
    signal,
    lookup,
    autoSelectFamily: true,
    // Said outright, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn it off.
    rejectUnauthorized: true,
    ca: network.ca,
  };
  const get = url.protocol === "https:" ? getHttps : getHttp;
  return new Promise((resolve, reject) => get(url, options, resolve).on("error", reject));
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
