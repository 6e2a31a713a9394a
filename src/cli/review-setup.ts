import { builtInTools } from "../../tools/index.js";
import { navigationEntry } from "../../tools/lsp/index.js";
import { SERVER_KEYS, TOOL_SETTING_KEYS } from "../../tools/setting-keys.js";
import { toPolicy } from "../permissions/rules/policy.js";
import { reviewRules } from "../permissions/rules/review-rules.js";
import { settingKeys } from "../settings/schema.js";
import type { SettingsValues } from "../settings/settings.js";
import { didYouMean, nearest } from "../text/nearest.js";
import { identityOf } from "../toolkit/availability.js";
import type { ToolEntry } from "../toolkit/tool-entry.js";
import { permissionOptions } from "./agent-options.js";

/** A warning for each rule, tool name and tool setting that can have no effect. `added` has the tools that are not built in. */
export async function reviewSetup(values: SettingsValues, added: readonly ToolEntry[]): Promise<string[]> {
  const builtIn = [...builtInTools, navigationEntry];
  const entries = [...builtIn, ...added];
  const tools = entries.flatMap((entry) => [entry, ...(entry.actions ?? [])].map((tool) => identityOf(entry, tool)));
  const names = tools.map(({ name }) => name);
  const warnings = reviewRules(toPolicy(permissionOptions(values)), tools);
  for (const [name, section] of Object.entries(values.tools)) {
    const owner = entries.find((entry) =>
      [entry, ...(entry.actions ?? [])].some((tool) => name.split("__")[0] === tool.name || name === tool.name),
    );
    if (owner) warnings.push(...(await reviewKeys(name, section, builtIn.includes(owner) || owner.group === "mcp")));
    else warnings.push(`tools.${name} has no effect: there is no such tool.${didYouMean(nearest(name, names))}`);
  }
  for (const [name, server] of Object.entries(values.mcpServers)) {
    const unknown = Object.keys(server).filter((key) => !SERVER_KEYS.includes(key));
    warnings.push(...unknown.map((key) => notASetting(`mcpServers.${name}`, key, SERVER_KEYS)));
  }
  return warnings;
}

/** A user's own tool may read any key, so unless its keys are `known`, only a slip for a common one is named. */
async function reviewKeys(name: string, section: object, known: boolean): Promise<string[]> {
  const common = settingKeys(["tools", name]).map((key) => key.slice(`tools.${name}.`.length));
  const keys = [...common, ...((await TOOL_SETTING_KEYS.get(name)?.()) ?? [])];
  return Object.keys(section)
    .filter((key) => !keys.includes(key) && (known || nearest(key, common)))
    .map((key) => notASetting(`tools.${name}`, key, keys));
}

function notASetting(section: string, key: string, keys: readonly string[]): string {
  return `${section}.${key} is not a setting.${didYouMean(nearest(key, keys)) || ` The keys there are ${keys.join(", ")}.`}`;
}
