import { UsageError } from "../errors.js";
import { type SavedApproval, SavedApprovals } from "../permissions/saved-approvals.js";
import type { Settings } from "../settings/settings.js";
import type { Workspace } from "../workspace/workspace.js";
import { table } from "./display/figures.js";

/** What `/permissions` and `jeeves permissions` do. `command` is the one that was typed. Gives the words for the user. */
export function permissionsCommand(
  words: readonly string[],
  { settings, workspace }: { settings: Settings; workspace: Workspace },
  command: string,
): string {
  const store = new SavedApprovals(workspace);
  const saved = store.list();
  const [verb, ...numbers] = words;
  if (verb === undefined) return `${describeRules(settings)}\n\n${describeSaved(saved, command)}`;
  if (verb !== "remove" || numbers.length === 0) {
    throw new UsageError(`Use ${command}, ${command} remove NUMBER… or ${command} remove all.`);
  }
  const chosen = numbers.join() === "all" ? saved : numbers.map((number) => numbered(saved, number, command));
  for (const approval of chosen) store.remove(approval);
  return [...new Set(chosen)].map(({ label }) => `Removed: ${label}`).join("\n") || "No approvals are saved here.";
}

function describeRules(settings: Settings): string {
  const { mode, profile, permissions } = settings.values;
  const lists = Object.entries(permissions).flatMap(([name, rules]) =>
    rules.map((rule, index) => [index === 0 ? name : "", rule]),
  );
  return table([["mode", mode], ["profile", profile], ...lists]);
}

function describeSaved(saved: readonly SavedApproval[], command: string): string {
  if (saved.length === 0) return "No approvals are saved for this project.";
  const rows = saved.map(({ since, label }, index) => [String(index + 1), since.slice(0, 10), label]);
  return `Always allowed in this project:\n${table(rows)}\nTo be asked again: ${command} remove NUMBER`;
}

function numbered(saved: readonly SavedApproval[], number: string, command: string): SavedApproval {
  const approval = /^\d+$/.test(number) ? saved[Number(number) - 1] : undefined;
  if (approval) return approval;
  throw new UsageError(`No saved approval has the number ${number}, so nothing was removed. ${command} lists them.`);
}
