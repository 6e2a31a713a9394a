import { Watchdog } from "../../async/watchdog.js";
import { parseJson } from "../../protocol/call.js";
import { mayLackVersion, type Server } from "../endpoints/server.js";
import { keyHeaders } from "../http/key-headers.js";
import { httpFetch } from "../http/transport.js";

export interface Answer<Body> {
  /** 0 when the server cannot be reached, and 408 when it took too long. */
  status: number;
  /** Present when the answer was a success, in JSON. Its shape is the server's word alone. */
  body?: Body;
}

export interface Question {
  signal?: AbortSignal;
  /** Makes it a POST. */
  body?: object;
  timeoutMs?: number;
}

const TIMEOUT_MS = 2500;

/** Asks a server about itself, at a path beside its API's `/v1`. It throws only the signal's reason. */
export function askRoot<Body>(server: Server, path: string, question?: Question): Promise<Answer<Body>> {
  return ask(server, (api) => api.replace(/\/v1$/, "") + path, question);
}

/** The same, for the list of models. */
export async function askModels<Body>(server: Server, question?: Question): Promise<Answer<Body>> {
  const answer = await ask<Body>(server, (api) => `${api}${server.wire === "messages" ? "/v1" : ""}/models`, question);
  return !answer.body && answer.status !== 0 && mayLackVersion(server)
    ? askRoot(server, "/v1/models", question)
    : answer;
}

async function ask<Body>(server: Server, pathFrom: (api: string) => string, question: Question = {}) {
  const { signal, body, timeoutMs = TIMEOUT_MS } = question;
  signal?.throwIfAborted();
  const attempt = new Watchdog(signal ?? new AbortController().signal);
  attempt.expect(timeoutMs, () => undefined);
  try {
    const url = new URL(server.baseUrl);
    url.pathname = pathFrom(url.pathname.replace(/\/$/, ""));
    const version = server.wire === "messages" && { "anthropic-version": "2023-06-01" };
    const headers = { ...keyHeaders(server), ...version, ...(body && { "content-type": "application/json" }) };
    const init = { method: body ? "POST" : "GET", headers, body: JSON.stringify(body), signal: attempt.signal };
    const response = await httpFetch(url)(url, init);
    const text = await response.text();
    return { status: response.status, body: response.ok ? (parseJson(text) as Body) : undefined };
  } catch {
    signal?.throwIfAborted();
    return { status: attempt.signal.aborted ? 408 : 0 };
  } finally {
    attempt.release();
  }
}

/** The objects in what should be a list of them. */
export function itemsOf<Item>(list: readonly Item[] | undefined): Item[] {
  return Array.isArray(list) ? list.filter((item) => typeof item === "object" && item !== null) : [];
}

/** The first of these that is a count of tokens. */
export function firstCount(...values: unknown[]): number | undefined {
  return values.find((value): value is number => Number.isInteger(value) && Number(value) > 0);
}
