import { messageOf } from "../../errors.js";
import type { Endpoint } from "../endpoints/endpoint.js";
import { ModelError, type ModelErrorKind } from "../model.js";
import { LightHeaders } from "./light-headers.js";

const TOO_LONG =
  /context[ _](length|window|size|limit)|(prompt|input) (is )?too long|request[ _]too[ _]large|too many (input )?tokens|reduce the length|maximum (prompt|model) length|token count.*exceeds|exceeded model token limit|exceeds max length|range of input length|tokens \+ `max_new_tokens`/i;
/** Rate limits speak of too many tokens too. Only this one says that no wait would let the request through. */
const TOO_LONG_FOR_RATE = /request[ _]too[ _]large/i;
const WAIT = /(?:retry|try again) (?:in|after) (?:(\d+)m)?([\d.]+) ?(ms|s)/i;
const SPENT =
  /insufficient[ _](quota|balance|credits|funds)|billing_(error|hard)|credit balance|usage limits?\b|spend(ing)? limit|per[ -]?day/i;
const BAD_KEY =
  /authentication_error|invalid[ _](x-)?api[ _-]key|api[ _]key (not valid|expired)|(incorrect|valid) api key/i;
const NO_MODEL =
  /model_not_found|(unknown|invalid|not a valid) model|model.{0,80}(not found|not exist|decommissioned)/i;
const UNREACHABLE = /^(ECONNREFUSED|ENOTFOUND)$/;
const CERTIFICATE = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY|^EPROTO$/;

/** Sorts whatever an SDK threw by what the loop should do, and says the cause and the mend. Never quotes the key. */
export function toModelError(error: unknown, endpoint: Endpoint): ModelError {
  const cause = rootCause(error);
  if (cause instanceof ModelError) return cause;
  const server = URL.canParse(endpoint.baseUrl) ? new URL(endpoint.baseUrl).host : "The server";
  const body = field(error, "error") ?? field(cause, "error");
  const status = [field(error, "status"), field(body, "code")].find(isStatus);
  const answered = status !== undefined || body !== undefined;
  const detail = oneLine(answered ? (words(body) ?? messageOf(error)) : messageOf(cause), endpoint.apiKey);
  const text = `${messageOf(error)} ${JSON.stringify(body)}`;
  const [kind, mend] = answered ? judgeAnswer(status, text, endpoint) : judgeConnection(error);
  const what = answered
    ? `${server} ${status ? `answered ${status}` : "reported an error"}`
    : `The request to ${server} failed`;
  return new ModelError(
    kind,
    `${what}: ${detail}. ${mend}`.trim(),
    retryAfterMs(field(error, "headers")) ?? waitNamedIn(text),
  );
}

function judgeAnswer(status: number | undefined, text: string, endpoint: Endpoint): [ModelErrorKind, string] {
  const key = endpoint.apiKey ? `Check the key in ${endpoint.keySource ?? "api_key"}` : "Set api_key";
  const model = JSON.stringify(endpoint.model);
  if (status === 401 || BAD_KEY.test(text)) return ["fatal", `${key}.`];
  if (status === 402 || SPENT.test(text)) {
    return ["fatal", "The account's credit or quota is spent. Add to it, or use another provider."];
  }
  if (status === 413 || (status === 429 ? TOO_LONG_FOR_RATE : TOO_LONG).test(text))
    return ["too_long", "Lower budget, or set context_window."];
  if (status === 404 || NO_MODEL.test(text)) {
    return ["fatal", `Check that the model ${model} exists there, and that base_url is the root of the API.`];
  }
  if (status === 403) return ["fatal", `${key}, and that it may use ${model}.`];
  if (status === undefined ? !text.includes("invalid_request") : status >= 500 || [408, 409, 429].includes(status)) {
    return ["transient", ""];
  }
  // The server refused a call that the model wrote badly. The next attempt may be better.
  if (text.includes("tool_use_failed")) return ["transient", "If this goes on, try the other value of native_tools."];
  if (status && status < 400) return ["fatal", "Set base_url to the root of the API. Redirects are not followed."];
  if (/effort|reasoning|thinking/i.test(text)) return ["fatal", "Change or unset effort."];
  if (/max_(completion_)?tokens/.test(text)) return ["fatal", "Set max_output_tokens within the model's limit."];
  if (/image|vision|multimodal/i.test(text)) return ["fatal", "Close the image, or use a model that takes images."];
  if (/\btools?\b/i.test(text)) return ["fatal", "Try the other value of native_tools."];
  return ["fatal", "Check model, provider and base_url."];
}

function judgeConnection(error: unknown): [ModelErrorKind, string] {
  const code = String(field(rootCause(error), "code"));
  if (CERTIFICATE.test(code)) {
    return ["fatal", "Check base_url. To trust a private certificate, set NODE_EXTRA_CA_CERTS to its file."];
  }
  if (/could not resolve authentication/i.test(messageOf(error))) return ["fatal", "Give the client a key."];
  return ["transient", UNREACHABLE.test(code) ? "Check base_url and the network, and that the server is running." : ""];
}

/** Providers nest the message differently, and OpenRouter adds the upstream's own under `metadata.raw`. */
function words(body: unknown): string | undefined {
  if (typeof body === "string") return body;
  if (typeof body !== "object" || body === null) return undefined;
  const inner = ["error", "message", "detail", "0"].map((name) => words(field(body, name))).find(Boolean);
  const upstream = field(field(body, "metadata"), "raw");
  return typeof upstream === "string" ? `${inner}: ${upstream}` : (inner ?? JSON.stringify(body));
}

function oneLine(text: string, key: string | undefined): string {
  // A placeholder such as "x" is no secret, and hiding it would garble the message.
  const hidden = key && key.length >= 4 ? text.replaceAll(key, "[key]") : text;
  const line = hidden.replace(/[\s\p{Cc}]+/gu, " ").trim();
  return line.length > 400 ? `${line.slice(0, 400)}…` : line.replace(/\.$/, "");
}

function retryAfterMs(headers: unknown): number | undefined {
  const header = (name: string): string =>
    String(headers instanceof LightHeaders || headers instanceof Headers ? headers.get(name) : field(headers, name));
  const after = header("retry-after");
  const waits = [Number(header("retry-after-ms")), Number(after) * 1000, Date.parse(after) - Date.now()];
  const wait = waits.find(Number.isFinite);
  return wait === undefined ? undefined : Math.max(0, wait);
}

/** Gemini and others name the wait only in their message. */
function waitNamedIn(text: string): number | undefined {
  const [, minutes = 0, amount, unit] = WAIT.exec(text) ?? [];
  const wait = Number(minutes) * 60_000 + Number(amount) * (unit === "ms" ? 1 : 1000);
  // A moment's wait is left to the backoff, which grows.
  return wait >= 1000 ? Math.ceil(wait) : undefined;
}

function rootCause(error: unknown): unknown {
  const cause = error instanceof AggregateError ? error.errors[0] : field(error, "cause");
  return cause instanceof Error ? rootCause(cause) : error;
}

function isStatus(value: unknown): value is number {
  return typeof value === "number" && value >= 200 && value < 600;
}

function field(value: unknown, name: string): unknown {
  return typeof value === "object" && value !== null ? Reflect.get(value, name) : undefined;
}
