import { oneLine } from "../text/shorten.js";
import type { ToolListing, Tools } from "./registry.js";
import type { ToolMetadata } from "./tool.js";

/** A tool or an action as people see it. `jeeves tools --json` prints these, so the names are in snake case. */
export interface Profile {
  name: string;
  display_name: string;
  description: string;
  group: string;
  icon: string | null;
  color: string | null;
  weight: number;
  core: boolean;
  visible: boolean;
  usage_guide: string | null;
  enabled: boolean;
  why_off: string | null;
}

export interface ToolProfile extends Profile {
  /** A toolbox's tools, as far as they are known: a server's are not until it is loaded. */
  actions: Profile[];
}

const DEFAULT_WEIGHT = 100;
const LONGEST_DESCRIPTION = 1000;

/** Every entry with its metadata filled in, the lightest first. Nothing is loaded. */
export function profilesOf(tools: Tools): ToolProfile[] {
  return byWeight(tools.list().map((listing) => toolProfile(listing, tools)));
}

/** `sb_shell_tool` is "Sb Shell", and `DataProvidersTool` is "Data Providers". */
export function displayNameOf(name: string): string {
  const words = name.replace(/(?<=.)(_tool|Tool)$/, "").match(/[A-Z]+(?![a-z])\d*|[A-Z]?[a-z\d]+/g) ?? [name];
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase()).join(" ");
}

function toolProfile({ entry, tools: loaded = [] }: ToolListing, tools: Tools): ToolProfile {
  const ownMetadata = (name: string) => loaded.find((tool) => tool.name === name)?.metadata;
  const description = entry.summary || `${displayNameOf(entry.name)} functionality`;
  // Only the entry can make a tool core, since that is settled before anything loads.
  const sources = [{ core: entry.core ?? false }, entry, ownMetadata(entry.name), { description }];
  const profile = profileOf(entry.name, sources, tools);

  const names = new Set([...(entry.actions ?? []), ...loaded].map(({ name }) => name));
  if (names.size === 1) names.delete(entry.name);
  const { group, icon, color, core } = entry;
  const actions = [...names].map((name) => {
    const declared = entry.actions?.find((action) => action.name === name);
    const inherited = { group, icon, color, description: `${name} function` };
    return profileOf(name, [core ? { core } : undefined, declared, ownMetadata(name), inherited], tools);
  });
  return { ...profile, actions: byWeight(actions) };
}

/** Each field comes from the first source that has it. */
function profileOf(name: string, sources: (ToolMetadata | undefined)[], tools: Tools): Profile {
  const given = <Key extends keyof ToolMetadata>(key: Key): ToolMetadata[Key] =>
    sources.map((source) => source?.[key]).find((value) => value !== undefined && value !== "");
  const whyOff = tools.whyOff(name);
  const core = given("core") ?? false;
  return {
    name,
    display_name: given("displayName") ?? displayNameOf(name),
    description: oneLine(given("description") ?? "", LONGEST_DESCRIPTION),
    group: given("group") ?? "other",
    icon: given("icon") ?? null,
    color: given("color") ?? null,
    weight: given("weight") ?? DEFAULT_WEIGHT,
    core,
    visible: !given("passive") && (core || (given("visible") ?? true)),
    usage_guide: given("usageGuide") ?? null,
    enabled: whyOff === undefined,
    why_off: whyOff ?? null,
  };
}

function byWeight<Item extends Profile>(profiles: Item[]): Item[] {
  return profiles.sort((a, b) => a.weight - b.weight);
}
