import { type Choice, SERVER_KEYS, switchServer } from "../../models/endpoints/switching.js";
import { Settings, type SettingsValues } from "../../settings/settings.js";
import type { Tree } from "../../settings/tree.js";

/** Saves changes to the settings. If they lead to another server, its key and model come back, and the last one's are kept. */
export async function saveSwitching(settings: Settings, changes: Tree): Promise<void> {
  const saved = (settings.path ? new Settings(settings.path) : settings).values;
  const given = choiceIn(changes);
  // A key or a model that is given under `--provider` belongs to that provider, not to the saved one.
  const { provider, base_url } = flagsIn(settings);
  const underFlag = provider && provider !== saved.provider && Object.keys(given).length > 0 && !("provider" in given);
  const switched = switchServer(
    saved,
    underFlag ? { provider, ...(base_url && { base_url }), ...given } : given,
    process.env,
  );
  if (!switched) {
    // Back at the saved provider, what a flag's switch had put aside holds again.
    const back = "provider" in given && provider && provider !== saved.provider;
    return settings.setMany({
      ...(back && Object.fromEntries(SERVER_KEYS.map((key) => [key, saved[key]]))),
      ...changes,
    });
  }
  const kept = Object.entries(switched.kept).map(([name, choice]) => [`providers.${name}`, choice]);
  await settings.setMany({ ...changes, ...switched.choice, ...Object.fromEntries(kept) });
}

/** Does the same for the flags that were laid over the `saved` values, for this process alone. */
export function switchForFlags(settings: Settings, saved: SettingsValues): void {
  const switched = switchServer(saved, flagsIn(settings), process.env);
  if (!switched) return;
  const changed = SERVER_KEYS.filter((key) => switched.choice[key] !== saved[key]);
  settings.hide(changed);
  settings.override(Object.fromEntries(changed.map((key) => [key, switched.choice[key]])));
}

function flagsIn(settings: Settings): Choice {
  const keys = SERVER_KEYS.filter((key) => settings.source(key) === "override");
  return Object.fromEntries(keys.map((key) => [key, settings.get(key)]));
}

function choiceIn(changes: Tree): Choice {
  const keys = SERVER_KEYS.filter((key) => key in changes);
  return Object.fromEntries(keys.map((key) => [key, typeof changes[key] === "string" ? changes[key] : undefined]));
}
