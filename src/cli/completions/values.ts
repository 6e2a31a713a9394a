import type { Option } from "commander";
import * as z from "zod";
import { builtInTools } from "../../../tools/index.js";
import { PROVIDERS } from "../../models/endpoints/providers.js";
import { schemaAt, settingKeys } from "../../settings/schema.js";
import { Workspace } from "../../workspace/workspace.js";
import { savedRuns } from "../history/runs.js";
import { SCRIPTS } from "./scripts.js";

export interface Candidate {
  value: string;
  description?: string;
}

/** What may follow a flag. Most flags are named after a setting, whose type knows its values. */
export function optionValues(option: Option): Candidate[] {
  const name = option.name();
  if (option.argChoices) return plain(option.argChoices);
  if (name === "resume") return runIds();
  return ["allow", "disallow", "ask"].includes(name) ? toolNames() : settingValues(name.replaceAll("-", "_"));
}

/** What may follow a subcommand's `earlier` arguments. Nothing here reads or runs a project's own files. */
export function argumentValues(subcommand: string, earlier: readonly string[]): Candidate[] {
  const first = earlier.length === 0;
  switch (subcommand) {
    case "api": {
      const paired = earlier.filter((word) => !word.includes("="));
      return paired.length % 2 === 0 ? plain(settingKeys()) : settingValues(paired.at(-1) ?? "");
    }
    case "tools":
      return [...plain(first ? ["enable", "disable"] : []), ...toolNames()];
    case "export":
      return first ? runIds() : [];
    case "completion":
      return first ? plain(Object.keys(SCRIPTS)) : [];
    default:
      return [];
  }
}

function settingValues(key: string): Candidate[] {
  if (key === "provider") return PROVIDERS.map(({ id, name }) => ({ value: id, description: name }));
  const schema = schemaAt(key.split("."));
  if (schema instanceof z.ZodEnum) return plain(schema.options.map(String));
  return schema instanceof z.ZodBoolean ? plain(["true", "false"]) : [];
}

function runIds(): Candidate[] {
  return [...savedRuns().list(new Workspace().root)].map(({ id, title }) => ({ value: id, description: title }));
}

function toolNames(): Candidate[] {
  return builtInTools.map(({ name, summary }) => ({ value: name, description: summary }));
}

function plain(values: readonly string[]): Candidate[] {
  return values.map((value) => ({ value }));
}
