import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Settings } from "../../src/settings/settings.js";
import { scratch } from "../support/scratch.js";

/** The path of a settings file that holds `content`, or that does not exist yet. */
export function fileWith(content = undefined) {
  return join(scratch(content === undefined ? {} : { "jeevescli/config.json": content }), "jeevescli/config.json");
}

export function settingsWith(values = {}) {
  return new Settings(fileWith(JSON.stringify(values)));
}

export function saved(settings) {
  return JSON.parse(readFileSync(settings.path, "utf8"));
}
