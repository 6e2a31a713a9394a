import { ToolError } from "../../../src/errors.js";
import type { AgentContext } from "../../../src/toolkit/tool.js";
import { readSettings, searchSettings } from "../settings.js";
import { say } from "../words.js";
import { SERVICE_NAMES, SERVICES, type ServiceName } from "./services.js";

export interface ChosenService {
  name: ServiceName;
  /** Ends in a slash. */
  url: URL;
  key: string;
  maxResults: number;
}

/**
 * The service that the settings name, or else the first whose variable is set. Undefined means the browser, which a
 * user who has picked an `engine` keeps.
 */
export function chooseService({
  settings,
  environment,
}: Pick<AgentContext, "settings" | "environment">): ChosenService | undefined {
  const { service, engine, api_key, url, max_results } = readSettings("web_search", searchSettings, settings);
  // A key must not go to a service that it was not meant for.
  if (!service && api_key) throw new ToolError(say("whose-key", { services: SERVICE_NAMES.join(", ") }));
  const implied = url
    ? "searxng"
    : engine
      ? undefined
      : SERVICE_NAMES.find((name) => environment[SERVICES[name].variable]);
  const name = service ?? implied;
  if (name === undefined || name === "browser") return undefined;

  const { host, variable } = SERVICES[name];
  const key = (host && (api_key ?? environment[variable]?.trim())) ?? "";
  const address = url ?? host ?? environment[variable] ?? "";
  if (!/^https?:/i.test(address) || !URL.canParse(address) || (host && !/^[!-~]+$/.test(key))) {
    throw new ToolError(say("service-not-set-up", { name, setting: host ? "api_key" : "url", variable }));
  }
  const base = new URL(address);
  base.pathname = base.pathname.replace(/(\/res\/v1\/web)?(\/search)?\/?$/, "/");
  return { name, url: base, key, maxResults: max_results };
}
