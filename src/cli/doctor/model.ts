import { Watchdog } from "../../async/watchdog.js";
import { messageOf, type UsageError } from "../../errors.js";
import { modelFromSettings } from "../../models/create-model.js";
import { type Endpoint, MissingModelError, MissingUrlError } from "../../models/endpoints/endpoint.js";
import { hostOf, type Server } from "../../models/endpoints/server.js";
import { AdjustedError, LoadingError, type Model, ModelError, type ModelRequest } from "../../models/model.js";
import { listModels } from "../../models/servers/list-models.js";
import { didYouMean, nearest } from "../../text/nearest.js";
import { oneLine } from "../../text/shorten.js";
import { endpointOrProblem } from "../models/ready.js";
import { type Finding, findingsOn } from "./finding.js";
import { type Setup, UNREADABLE } from "./setup.js";

const TOPICS = ["key", "endpoint", "model"] as const;
const [key, endpoint, model] = [findingsOn("key"), findingsOn("endpoint"), findingsOn("model")];

const TRIAL: ModelRequest = { system: "Be brief.", blocks: [{ type: "text", text: "Say OK." }], maxOutputTokens: 32 };
const LONGEST_WAIT_SECONDS = 30;
const LIST_MS = 5000;
const MOST_ADJUSTMENTS = 4;

/** A failed request's message ends with its fix, which tells what is at fault. */
const ABOUT_KEY = /Check the key|Set api_key|cloud's (credentials|own command)|credit or quota is spent/;
const ABOUT_MODEL = /Check that the model|effort\.$|native_tools\.$|max_output_tokens|context_window\.$|Check model,/;

/** The key, the endpoint and the model. Only a real request proves them: many servers list their models to anyone. */
export async function checkModel(setup: Setup): Promise<Finding[]> {
  const { settings, extensions, offline, signal } = setup;
  if (!extensions) return TOPICS.map((topic) => findingsOn(topic).skipped(UNREADABLE));
  let found = endpointOrProblem(settings);
  if (found instanceof MissingModelError && !offline) {
    const { reached, models } = await listModels(found.server, { signal, timeoutMs: LIST_MS });
    const fix = "Check base_url and the network, and that the server is running.";
    if (!reached) return blame(endpoint.failed(`${hostOf(found.server)} does not answer.`, fix));
    if (models.length === 1) settings.override({ model: models[0]?.id });
    if (models.length > 1) return blame(model.failed(found.message, choicesAmong(models)));
    found = endpointOrProblem(settings);
  }
  if (found instanceof Error) return blame(missing(found));
  const note = found.note ? [endpoint.warning(found.note)] : [];
  if (!offline) return [...(await tryModel(found, setup)), ...note];
  const named = [key.skipped(keyOf(found)), endpoint.skipped(hostOf(found)), model.skipped(found.model)];
  return [...named.map((one) => ({ ...one, text: `${one.text}; not tried offline` })), ...note];
}

async function tryModel(found: Endpoint, { settings, signal }: Setup): Promise<Finding[]> {
  const seconds = Math.min(LONGEST_WAIT_SECONDS, settings.get("timeouts").first_token);
  const silence = `${hostOf(found)} gave no reply in ${seconds} seconds. Check base_url, HTTPS_PROXY and the server.`;
  const watchdog = new Watchdog(signal);
  watchdog.expect(seconds * 1000, () => new ModelError("transient", silence));
  const client = modelFromSettings(settings.values, process.env);
  const warnings: Finding[] = [];
  try {
    await client.prepare?.(watchdog.signal, (text) => warnings.push(model.warning(text)));
    await ask(client, watchdog.signal);
    const { contextWindow } = client.info ?? {};
    const window = contextWindow ? `, and holds ${contextWindow.toLocaleString("en")} tokens` : "";
    return [key.ok(keyOf(found)), endpoint.ok(hostOf(found)), model.ok(`${found.model} answers${window}`), ...warnings];
  } catch (error) {
    const text = messageOf(error);
    const reached = endpoint.ok(hostOf(found));
    if (error instanceof LoadingError) return blame(model.warning(text, "Wait, and run this again."), reached);
    if (ABOUT_KEY.test(text)) return blame(key.failed(text, "To save another key: jeeves api api_key KEY"));
    if (ABOUT_MODEL.test(text)) return blame(model.failed(text, await otherModels(found, signal)), reached);
    const passing = error instanceof ModelError && error.kind === "transient" && !/ Check /.test(text);
    return blame(endpoint.failed(text, passing ? "Try again later. If it goes on, check base_url." : undefined));
  } finally {
    watchdog.release();
  }
}

async function ask(client: Model, signal: AbortSignal, adjustments = 0): Promise<void> {
  try {
    for await (const event of client.stream(TRIAL, signal)) if (event.type === "end") return;
  } catch (error) {
    if (error instanceof AdjustedError && adjustments < MOST_ADJUSTMENTS) return ask(client, signal, adjustments + 1);
    throw error;
  }
  throw new ModelError(
    "fatal",
    "The reply was not a model's whole stream. Check that base_url is the root of the API.",
  );
}

/** One finding for each topic: those that are known, and the rest as not reached. */
function blame(fault: Finding, ...known: Finding[]): Finding[] {
  const unknown = `Not confirmed: see the ${fault.topic}.`;
  return TOPICS.map(
    (topic) => [fault, ...known].find((one) => one.topic === topic) ?? findingsOn(topic).skipped(unknown),
  );
}

function missing(error: UsageError): Finding {
  if (error instanceof MissingModelError) return model.failed(error.message);
  const isKey = !(error instanceof MissingUrlError) && /\bkey\b/.test(error.message);
  return (isKey ? key : endpoint).failed(error.message);
}

function keyOf({ keySource }: Server): string {
  return keySource ? `From ${keySource}` : "None is set";
}

async function otherModels(found: Endpoint, signal: AbortSignal): Promise<string | undefined> {
  const { models } = await listModels(found, { signal, timeoutMs: LIST_MS });
  const ids = models.map(({ id }) => id);
  if (ids.length === 0 || ids.includes(found.model)) return undefined;
  return `${choicesAmong(models)}${didYouMean(nearest(found.model, ids))}`;
}

function choicesAmong(models: readonly { id: string }[]): string {
  return `Run: jeeves api model NAME. The server has: ${oneLine(models.map(({ id }) => id).join(", "), 300)}.`;
}
