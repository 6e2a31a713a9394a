import { messageOf } from "../../errors.js";
import { signsInItself } from "../endpoints/clouds.js";
import type { Endpoint } from "../endpoints/endpoint.js";
import { providerNamed } from "../endpoints/providers.js";
import { hostOf } from "../endpoints/server.js";
import { LoadingError, ModelError, type ModelErrorKind } from "../model.js";
import { LightHeaders } from "./light-headers.js";

const TOO_LONG =
  /context[ _](length|window|size|limit)|(prompt|input) (is )?too long|request[ _]too[ _]large|too many (input )?tokens|reduce the length|maximum (prompt|model) length|token count.*exceeds|exceeded model token limit|exceeds max length|range of input length|tokens \+ `max_new_tokens`|prompt tokens limit exceeded/i;
/** Rate limits speak of too many tokens too. Only this one says that no wait would let the request through. */
const TOO_LONG_FOR_RATE = /request[ _]too[ _]large/i;
const WAIT = /(?:retry|try again) (?:in|after) (?:(\d+)m)?([\d.]+) ?(ms|s)/i;
const SPENT =
  /insufficient[ _](quota|balance|credits|funds)|billing_(error|hard)|credit balance|usage limits?\b|spend(ing)? limit|per[ -]?day/i;
const BAD_KEY =
  /authentication_error|invalid[ _](x-)?api[ _-]key|api[ _]key (not valid|expired)|(incorrect|valid) api key/i;
const NO_MODEL =
  /model_not_found|(unknown|invalid|not a valid) model|model.{0,80}(not found|not exist|decommissioned)/i;
const LOADING = /(?<!(error|failed|while) )loading model|model is (still |currently )?loading/i;
const BLOCKED = /proxy|firewall|network settings|allow-?list|country|region|territory/i;
const BLOCKED_ON_THE_WAY: [ModelErrorKind, string] = [
  "fatal",
  "A proxy, a firewall or a regional rule seems to block the request. Check HTTPS_PROXY and the network.",
];
const NO_CREDENTIALS = /credentials|projectId/i;
const UNREACHABLE = /^(ECONNREFUSED|ENOTFOUND)$/;
const CERTIFICATE = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY|^EPROTO$/;

/** A failed request, as read from whatever an SDK threw. */
export interface Failure {
  /** What the loop should do, with the cause and the fix. */
  error: ModelError;
  /** The cause alone. */
  cause: string;
  status?: number;
  /** All that the server said, to search. It may hold the key, which the other two never do. */
  said: string;
}

export function readFailure(error: unknown, endpoint: Endpoint): Failure {
  const root = rootCause(error);
  if (root instanceof ModelError) return { error: root, cause: root.message, said: "" };
  const server = hostOf(endpoint);
  const body = field(error, "error") ?? field(root, "error");
  const status = [field(error, "status"), field(body, "code")].find(isStatus);
  const answered = status !== undefined || body !== undefined;
  const detail = oneLine(
    answered ? (words(body) ?? messageOf(error).replace(`${status} `, "")) : messageOf(root),
    endpoint.apiKey,
  );
  const said = `${messageOf(error)} ${JSON.stringify(body)}`;
  const what = answered
    ? `${server} ${status ? `answered ${status}` : "reported an error"}`
    : `The request to ${server} failed`;
  const cause = `${what}: ${detail}.`;
  if (LOADING.test(said)) return { error: new LoadingError(cause), cause, status, said };
  // A model's API explains itself in JSON.
  const blocked = status === 403 && (typeof body !== "object" || BLOCKED.test(said));
  const [kind, fix] = blocked
    ? BLOCKED_ON_THE_WAY
    : answered
      ? judgeAnswer(status, said, endpoint)
      : judgeConnection(error);
  const wait = retryAfterMs(field(error, "headers")) ?? waitNamedIn(said);
  return { error: new ModelError(kind, `${cause} ${fix}`.trim(), wait), cause, status, said };
}

function judgeAnswer(status: number | undefined, text: string, endpoint: Endpoint): [ModelErrorKind, string] {
  const keyless = signsInItself(providerNamed(endpoint.provider)) ? "Check the cloud's credentials" : "Set api_key";
  const key = endpoint.apiKey ? `Check the key in ${endpoint.keySource ?? "api_key"}` : keyless;
  const model = JSON.stringify(endpoint.model);
  if (status === 401 || BAD_KEY.test(text)) return ["fatal", `${key}.`];
  if (status === 402 ? !TOO_LONG.test(text) : SPENT.test(text)) {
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
  if (text.includes("tool_use_failed")) return ["transient", "If this goes on, try another model."];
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
  if (NO_CREDENTIALS.test(`${messageOf(error)} ${messageOf(rootCause(error))}`)) {
    return ["fatal", "Sign in with the cloud's own command, or set its variables."];
  }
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
