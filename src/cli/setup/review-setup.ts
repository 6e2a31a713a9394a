import { builtInTools } from "../../../tools/index.js";
import { navigationEntry } from "../../../tools/lsp/index.js";
import { manualTools } from "../../../tools/manual/index.js";
import { SERVER_KEYS, TOOL_SETTING_KEYS } from "../../../tools/setting-keys.js";
import { UsageError } from "../../errors.js";
import { toPolicy } from "../../permissions/rules/policy.js";
import { deadRules } from "../../permissions/rules/review-rules.js";
import { whyNotARule } from "../../permissions/rules/rules.js";
import { settingKeys } from "../../settings/schema.js";
import type { Settings, SettingsValues } from "../../settings/settings.js";
import { didYouMean, nearest } from "../../text/nearest.js";
import { identityOf } from "../../toolkit/availability.js";
import type { ToolAction, ToolEntry } from "../../toolkit/tool-entry.js";
import { permissionOptions } from "../agent-options.js";

/** A setting, or an entry in its list, that can have no effect. */
interface Fault {
  key: string[];
  entry?: string;
  warning: string;
}

const BUILT_IN = [...builtInTools, ...manualTools, navigationEntry];

/**
 * A warning for each rule, tool name and tool setting that can have no effect, led by the files that hold it. `added`
 * has the tools that are not built in. A malformed rule throws.
 */
export async function reviewSetup(settings: Settings, added: readonly ToolEntry[], root: string): Promise<string[]> {
  const { values } = settings;
  const malformed = malformedRules(values.permissions).map((fault) => withFiles(settings, fault));
  if (malformed.length > 0) throw new UsageError(malformed.join("\n"));
  const entries = [...BUILT_IN, ...added];
  const tools = entries.flatMap((entry) => toolsOf(entry).map((tool) => identityOf(entry, tool)));
  const rules = deadRules(toPolicy(permissionOptions(values)), { tools, root });
  const sections = await Promise.all(
    Object.entries(values.tools).map(([name, keys]) => toolFaults(name, keys, entries)),
  );
  const faults: Fault[] = [
    ...rules.map(({ list, ...rest }) => ({ key: ["permissions", list], ...rest })),
    ...sections.flat(),
    ...serverFaults(values.mcpServers),
  ];
  return faults.map((fault) => withFiles(settings, fault));
}

function withFiles(settings: Settings, { key, entry, warning }: Fault): string {
  const files = settings.filesWith(key, entry?.trim());
  return files.length > 0 ? `${files.join(", ")}: ${warning}` : warning;
}

function malformedRules({ secrets: _, ...lists }: SettingsValues["permissions"]): Fault[] {
  return Object.entries(lists).flatMap(([list, entries]) =>
    entries.flatMap((entry) => {
      const warning = whyNotARule(entry);
      return warning ? [{ key: ["permissions", list], entry, warning }] : [];
    }),
  );
}

async function toolFaults(name: string, section: object, entries: readonly ToolEntry[]): Promise<Fault[]> {
  const owner = entries.find((entry) => toolsOf(entry).some((tool) => [name, name.split("__")[0]].includes(tool.name)));
  if (!owner) {
    const meant = nearest(
      name,
      entries.flatMap(toolsOf).map((tool) => tool.name),
    );
    return [
      { key: ["tools", name], warning: `tools.${name} has no effect: there is no such tool.${didYouMean(meant)}` },
    ];
  }
  const common = settingKeys(["tools", name]).map((key) => key.slice(`tools.${name}.`.length));
  const keys = [...common, ...((await TOOL_SETTING_KEYS.get(name)?.()) ?? [])];
  // A user's own tool may read any key, so there only a slip for a common one is named.
  const allKnown = BUILT_IN.includes(owner) || owner.group === "mcp";
  return Object.keys(section)
    .filter((key) => !keys.includes(key) && (allKnown || nearest(key, common)))
    .map((key) => notASetting(["tools", name], key, keys));
}

function serverFaults(servers: SettingsValues["mcpServers"]): Fault[] {
  return Object.entries(servers).flatMap(([name, server]) =>
    Object.keys(server)
      .filter((key) => !SERVER_KEYS.includes(key))
      .map((key) => notASetting(["mcpServers", name], key, SERVER_KEYS)),
  );
}

function notASetting(section: readonly string[], name: string, keys: readonly string[]): Fault {
  const key = [...section, name];
  const advice = didYouMean(nearest(name, keys)) || ` The keys there are ${keys.join(", ")}.`;
  return { key, warning: `${key.join(".")} is not a setting.${advice}` };
}

function toolsOf(entry: ToolEntry): ToolAction[] {
  return [entry, ...(entry.actions ?? [])];
}
