import { UsageError } from "../errors.js";
import type { Endpoint } from "../models/endpoints/endpoint.js";
import { hostOf } from "../models/endpoints/server.js";
import { SERVER_KEYS } from "../models/endpoints/switching.js";
import { parseRule } from "../permissions/rules/rules.js";
import { parseSetting } from "../settings/parse-setting.js";
import { settingKeys } from "../settings/schema.js";
import type { Settings } from "../settings/settings.js";
import { table } from "./display/figures.js";
import { hideSecrets, shownValue } from "./input/secrets.js";
import { endpointOrProblem } from "./models/ready.js";
import { saveSwitching } from "./models/switching.js";

const FORMS = "Give KEY VALUE, KEY=VALUE or KEY unset, as in: model gpt-5.4 provider openai";
const SOURCES = { default: "", file: "saved", project: "this project", override: "this session" };

/**
 * Carries out `/api` or `jeeves api`, and returns what to show. Changes are saved all together or not at all.
 * `onMove` is awaited after a change of server, key or model, before the outcome is described.
 */
export async function api(words: readonly string[], settings: Settings, onMove?: () => unknown): Promise<string> {
  const [first = "show"] = words;
  if (words.length <= 1 && first === "show") return describeEndpoint(settings);
  if (words.length === 1 && isSetting(first, settings)) return describeSettings([first], settings);
  const changes = Object.fromEntries(pairsIn(words).map(([key, typed]) => [key, parseSetting(key, typed)]));
  for (const [key, value] of Object.entries(changes)) checkRules(key, value);
  await saveSwitching(settings, changes).catch((error) => {
    // A key typed in the place of a name would come back in the complaint.
    if (error instanceof UsageError) error.message = error.message.replace(/"[^"]*"/g, hideWord);
    throw error;
  });
  const saved = table(Object.entries(changes).map(([key, value]) => [key, shownValue(key, value)]));
  const moved = SERVER_KEYS.some((key) => key in changes);
  if (moved) await onMove?.();
  const endpoint = endpointOrProblem(settings);
  return [
    saved,
    `Saved to ${settings.path}`,
    ...(endpoint instanceof Error ? [endpoint.message] : moved ? [destinationOf(endpoint)] : []),
  ].join("\n");
}

function destinationOf(endpoint: Endpoint): string {
  return `Requests go to ${hostOf(endpoint)}, for ${endpoint.model}.`;
}

/** A row for each key: its value in force, and where that comes from. */
export function describeSettings(keys: readonly string[], settings: Settings): string {
  const row = (key: string) => {
    const source = SOURCES[settings.source(key)];
    return [key, `${shownValue(key, settings.get(key))}${source && ` (${source})`}`];
  };
  return table(keys.map(row));
}

function isSetting(key: string, settings: Settings): boolean {
  return settingKeys().includes(key) || settings.get(key) !== undefined;
}

function describeEndpoint(settings: Settings): string {
  const endpoint = endpointOrProblem(settings);
  const { model, provider, baseUrl, apiKey, keySource }: Partial<Endpoint> = endpoint instanceof Error ? {} : endpoint;
  const rows = Object.entries({ model, provider, base_url: baseUrl, api_key: apiKey }).map(([key, implied]) => {
    const fromVariable = key === "api_key" && keySource !== undefined && keySource !== key;
    const value = fromVariable ? implied : (settings.get(key) ?? implied);
    const source = fromVariable ? `from ${keySource}` : SOURCES[settings.source(key)];
    return [key, `${shownValue(key, value)}${source && ` (${source})`}`];
  });
  const kept = Object.keys(settings.get("providers"));
  if (kept.length > 0) rows.push(["also kept", kept.join(", ")]);
  const remark = endpoint instanceof Error ? endpoint.message : endpoint.note;
  return [table([...rows, ["file", settings.path ?? "none"]]), remark].filter(Boolean).join("\n");
}

function pairsIn(words: readonly string[]): [key: string, typed: string][] {
  if (words[0] === "unset" && words.length > 1) return words.slice(1).map((key) => [key, "unset"]);
  const rest = [...words];
  const pairs: [string, string][] = [];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const equals = word.indexOf("=");
    if (equals < 0 && rest[0] === "=") rest.shift();
    const [key, typed] = equals < 0 ? [word, rest.shift()] : [word.slice(0, equals), word.slice(equals + 1)];
    if (typed === undefined) throw new UsageError(`${hideWord(JSON.stringify(word))} has no value. ${FORMS}`);
    if (!key) throw new UsageError(`A value has no key. ${FORMS}`);
    pairs.push([key, typed]);
  }
  return pairs;
}

/** The store knows a permission list only as text, and a malformed rule in it would stop every later start. */
function checkRules(key: string, value: unknown): void {
  if (!key.startsWith("permissions") || key.endsWith("secrets") || typeof value !== "object" || !value) return;
  if (Array.isArray(value)) for (const rule of value) parseRule(rule);
  else for (const [name, list] of Object.entries(value)) checkRules(`${key}.${name}`, list);
}

function hideWord(word: string): string {
  return hideSecrets(`/api ${word}`).slice("/api ".length);
}
