import { UsageError } from "../errors.js";
import type { Settings } from "../settings/settings.js";
import { oneLine } from "../text/shorten.js";
import { type Profile, profilesOf, type ToolProfile } from "../toolkit/metadata.js";
import type { Tools } from "../toolkit/registry.js";
import { table } from "./display/figures.js";

const LONGEST_DESCRIPTION = 64;
const SWITCHES = new Map([
  ["enable", true],
  ["on", true],
  ["disable", false],
  ["off", false],
]);

export interface ToolsAnswer {
  text: string;
  /** The tools that the answer is about. */
  profiles: ToolProfile[];
}

/** What `/tools` and `jeeves tools` do with their words: list all, show one, or switch some. */
export async function toolsCommand(words: readonly string[], tools: Tools, settings: Settings): Promise<ToolsAnswer> {
  const [first, ...rest] = words;
  if (first === undefined) {
    const profiles = profilesOf(tools);
    return { text: listing(profiles), profiles };
  }
  const enabled = SWITCHES.get(first);
  if (enabled !== undefined && rest.length > 0) return switchTools(rest, enabled, tools, settings);
  if (enabled !== undefined || rest.length > 0) throw new UsageError("Give one NAME, or enable or disable and NAMEs.");
  return inspect(first, tools);
}

async function switchTools(names: string[], enabled: boolean, tools: Tools, settings: Settings): Promise<ToolsAnswer> {
  for (const name of names) {
    const { own, action } = find(name, tools);
    if (enabled || !(action ?? own).core) continue;
    throw new UsageError(`${name} is a core tool and cannot be switched off. To forbid it: --disallow ${name}`);
  }
  await settings.setMany(Object.fromEntries(names.map((name) => [`tools.${name}.enabled`, enabled])));
  for (const name of names) if (!enabled && find(name, tools).own.name === name) await tools.unload(name);
  const lines = names.map((name) => {
    const whyOff = enabled ? tools.whyOff(name) : undefined;
    return `${name} is switched ${enabled ? "on" : "off"}${whyOff ? `, but not available: ${whyOff}` : ""}.`;
  });
  return { text: lines.join("\n"), profiles: names.map((name) => find(name, tools).own) };
}

/** Loads the entry for a moment, which lists a server's tools and shows whether a user's file is sound. */
async function inspect(name: string, tools: Tools): Promise<ToolsAnswer> {
  const before = find(name, tools).own;
  const borrowed = before.enabled && !tools.list().some((one) => one.entry.name === before.name && one.tools);
  if (borrowed) await tools.load(before.name);
  const { own, action } = find(name, tools);
  if (borrowed) await tools.unload(own.name);
  if (own.enabled && own.name !== name && !action) throw noSuchTool(name, own.actions);
  const shown = action ?? own;
  const lines = [
    `${titleOf(shown)} (${shown.name}), in ${shown.group}: ${shown.why_off ?? stateOf(shown)}`,
    shown.description,
    shown.usage_guide,
    !action && table(own.actions.filter(({ visible }) => visible).map((one) => row(one, "  "))),
  ];
  return { text: lines.filter(Boolean).join("\n"), profiles: [own] };
}

/** The entry that a name belongs to. A server's tool can be named before the server has been asked for its list. */
function find(name: string, tools: Tools): { own: ToolProfile; action: Profile | undefined } {
  const profiles = profilesOf(tools);
  const actionOf = ({ actions }: ToolProfile) => actions.find((action) => action.name === name);
  const own =
    profiles.find((profile) => profile.name === name || actionOf(profile)) ??
    profiles.find((profile) => name.startsWith(`${profile.name}__`));
  if (own) return { own, action: own.name === name ? undefined : actionOf(own) };
  throw noSuchTool(name, profiles);
}

function noSuchTool(name: string, known: readonly Profile[]): UsageError {
  return new UsageError(`There is no tool named ${name}. There are: ${known.map((one) => one.name).join(", ")}.`);
}

function listing(profiles: readonly ToolProfile[]): string {
  const rows = profiles
    .filter(({ visible }) => visible)
    .flatMap((profile) => [
      row(profile, "", profile.group),
      ...profile.actions.filter(({ visible }) => visible).map((action) => row(action, "  ", "")),
    ]);
  return table([["Tool", "Name", "State", "Group", "Description"], ...rows]);
}

function row(profile: Profile, indent: string, ...group: string[]): string[] {
  const description = oneLine(profile.description, LONGEST_DESCRIPTION);
  return [indent + oneLine(titleOf(profile), 40), profile.name, stateOf(profile), ...group, description];
}

function titleOf({ icon, display_name }: Profile): string {
  return icon ? `${icon} ${display_name}` : display_name;
}

function stateOf({ enabled, core }: Profile): string {
  if (!enabled) return "off";
  return core ? "core" : "on";
}
