import type { ExtensionKind } from "../../../tools/user/discover.js";
import { homeRelative } from "../display/paths.js";
import type { Session } from "../session.js";
import { describeHooks } from "./hooks.js";

const MOST_NAMED = 3;
const HEADINGS: readonly [ExtensionKind, string][] = [
  ["skill", "skills"],
  ["command", "commands"],
  ["agent", "sub-agents"],
  ["tool", "tools"],
  ["server", "MCP servers"],
];

/** Says in one line which of the user's instructions and extensions are in force. Undefined when none is. */
export function describeLoaded({ instructionFiles, extensions, agent }: Session): string | undefined {
  const on = extensions.added.filter(({ entry }) => !entry || !agent.tools.whyOff(entry.name));
  const groups = HEADINGS.flatMap(([kind, heading]) => {
    const names = on.filter((extension) => extension.kind === kind).map(({ name }) => name);
    return names.length > 0 ? `${heading}: ${someOf(names)}` : [];
  });
  if (extensions.hooks.length > 0) groups.push(`hooks: ${describeHooks(extensions.hooks)}`);
  const parts = [someOf(instructionFiles.map(({ name }) => homeRelative(name))), ...groups].filter(Boolean);
  return parts.length > 0 ? `Loaded ${parts.join(" · ")}` : undefined;
}

function someOf(names: readonly string[]): string {
  if (names.length <= MOST_NAMED + 1) return names.join(", ");
  return `${names.slice(0, MOST_NAMED).join(", ")} and ${names.length - MOST_NAMED} more`;
}
