import { STATUS_CODES } from "node:http";
import { messageOf, ToolError } from "../../../src/errors.js";
import type { Access } from "../../../src/permissions/gate.js";
import { wildcard } from "../../../src/permissions/rules/rules.js";
import { oneLine } from "../../../src/text/shorten.js";
import type { ToolContext } from "../../../src/toolkit/tool.js";
import { within } from "../../system/programs/programs.js";
import type { FetchSettings } from "../settings.js";
import { say } from "../words.js";
import { checkUrl, type Network } from "./guard.js";
import { readBody, request } from "./request.js";

const REDIRECTS = [301, 302, 303, 307, 308];

export interface Download {
  /** Where the redirects ended. */
  url: URL;
  /** Without its parameters, and empty if the server named none. */
  type: string;
  charset: string | undefined;
  bytes: Buffer;
  cut: boolean;
}

interface Trip {
  network: Network;
  settings: FetchSettings;
  context: ToolContext;
}

/** Follows redirects, each of which is judged as the first address was. */
export async function download(start: URL, trip: Trip): Promise<Download> {
  const { settings, context } = trip;
  let url = start;
  for (let hops = 0; ; hops++) {
    const answer = await timed(url, trip);
    if (typeof answer !== "string") return answer;
    if (hops === settings.max_redirects) throw new ToolError(say("redirects", { count: hops }));
    const next = checkUrl(answer, settings, url);
    if (leavesSite(url, next)) await context.authorize([fetchAccess(next)]);
    url = next;
  }
}

export function fetchAccess(url: URL): Access {
  return { kind: "action", description: url.href, url: url.href };
}

/** The user approved a site, and the protection that its address promised. */
function leavesSite(from: URL, to: URL): boolean {
  const site = (url: URL): string => url.host.replace(/^www\./, "");
  return site(from) !== site(to) || (from.protocol === "https:" && to.protocol === "http:");
}

async function timed(url: URL, trip: Trip): Promise<Download | string> {
  const seconds = trip.settings.request_timeout;
  const connection = new AbortController();
  try {
    const answer = await within(seconds, trip.context.signal, exchange(url, trip, connection.signal));
    if (answer === undefined) throw new ToolError(say("too-slow", { host: url.host, seconds }));
    return answer;
  } catch (error) {
    if (error instanceof ToolError || trip.context.signal.aborted) throw error;
    const cause = error instanceof AggregateError ? error.errors[0] : error;
    throw new ToolError(say("failed", { host: url.host, reason: oneLine(messageOf(cause), 200) }));
  } finally {
    connection.abort();
  }
}

/** The page, or where it has moved to. */
async function exchange(url: URL, { network, settings }: Trip, signal: AbortSignal): Promise<Download | string> {
  const response = await request(url, network, signal);
  const { statusCode: status = 0, headers } = response;
  // Node reads headers as Latin-1, and servers send addresses as UTF-8.
  if (REDIRECTS.includes(status) && headers.location) return Buffer.from(headers.location, "latin1").toString();
  if (status >= 300) throw new ToolError(say("status", { url: url.href, status, name: STATUS_CODES[status] ?? "" }));
  const header = headers["content-type"] ?? "";
  const type = header.replace(/;.*/, "").trim().toLowerCase();
  if (!settings.content_types.some((pattern) => wildcard(pattern)(type || "text/plain"))) {
    throw new ToolError(say("bad-type", { type: oneLine(type, 80) }));
  }
  const charset = /charset\s*=\s*["']?([\w:.-]+)/i.exec(header)?.[1];
  return { url, type, charset, ...(await readBody(response, settings.max_bytes)) };
}
