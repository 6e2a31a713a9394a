import querystring from "node:querystring";
import { ToolError } from "../../../src/errors.js";
import { parseJson } from "../../../src/protocol/call.js";
import { oneLine } from "../../../src/text/shorten.js";
import { causesOf, proxyFetch } from "../proxy-fetch.js";
import { say } from "../words.js";
import type { ChosenService } from "./choose-service.js";
import { SERVICES, type SearchHit } from "./services.js";

const REQUEST_SECONDS = 20;
const LONGEST_SNIPPET = 500;

/** Searches, and gives the results as text for the model. The address is the user's own choice, so it may be local. */
export async function askService(service: ChosenService, query: string, signal: AbortSignal): Promise<string> {
  const { name, key, maxResults } = service;
  const { status, text } = await send(service, query, signal);
  if (status >= 300) {
    const detail = oneLine(text.startsWith("<") ? "" : key ? text.replaceAll(key, "…") : text, 200);
    throw new ToolError(say(phraseFor(status, service), { name, status, detail }).trim());
  }
  const { data } = SERVICES[name].answer.safeParse(parseJson(text));
  if (!data) throw new ToolError(say("search-unreadable", { name }));
  const hits = data.hits.slice(0, maxResults);
  if (hits.length > 0)
    return [say("search-results", { count: hits.length, name }), ...hits.map(describeHit)].join("\n\n");
  if (data.failures?.length)
    throw new ToolError(say("search-failed", { name, reason: oneLine(data.failures.join(", "), 200) }));
  return say("search-nothing");
}

async function send({ name, url, key, maxResults }: ChosenService, query: string, stop: AbortSignal) {
  const { path, headers, body } = SERVICES[name].request(query, maxResults, key);
  const login = url.username && Buffer.from(querystring.unescape(`${url.username}:${url.password}`)).toString("base64");
  const deadline = AbortSignal.timeout(REQUEST_SECONDS * 1000);
  try {
    const response = await proxyFetch()(new URL(path, url.origin + url.pathname), {
      ...(body && { method: "POST", body: JSON.stringify(body) }),
      headers: {
        accept: "application/json",
        ...(body && { "content-type": "application/json" }),
        ...(login && { authorization: `Basic ${login}` }),
        ...headers,
      },
      // A redirect would carry the key to another host.
      redirect: "manual",
      signal: AbortSignal.any([stop, deadline]),
    });
    return { status: response.status, text: await response.text() };
  } catch (error) {
    stop.throwIfAborted();
    if (deadline.aborted) throw new ToolError(say("too-slow", { host: url.host, seconds: REQUEST_SECONDS }));
    throw new ToolError(say("search-failed", { name, reason: causesOf(error) }));
  }
}

function phraseFor(status: number, { key }: ChosenService): string {
  if (status === 403 && !key) return "search-no-json";
  if (status === 401 || status === 403) return "search-refused";
  return status === 429 ? "search-limited" : "search-status";
}

function describeHit({ title, url, snippet, date }: SearchHit, index: number): string {
  const heading = `${index + 1}. ${oneLine(title, 200)}${date ? ` (${oneLine(date, 10)})` : ""}`;
  return [heading, oneLine(url, 500), oneLine(snippet, LONGEST_SNIPPET)].filter(Boolean).join("\n");
}
