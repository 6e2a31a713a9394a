import { say } from "../../../tools/user/words.js";
import { UsageError } from "../../errors.js";
import type { ToolEntry } from "../../toolkit/tool-entry.js";
import { openExtensions } from "../setup/extensions.js";
import { describeLoaded } from "../setup/loaded.js";
import { setTrust } from "../setup/trust.js";
import { toolsCommand } from "../tools.js";
import type { SlashCommand, SlashContext } from "./command.js";
import { mcpCommand } from "./mcp.js";

export const extensionCommands: SlashCommand[] = [
  {
    name: "tools",
    usage: "[enable|disable] [NAME]",
    summary: "List, show or switch tools; reload finds new ones",
    choices: ["enable", "disable", "reload"],
    async run(argument, context) {
      const { session, surface, signal } = context;
      if (argument === "reload") await reload(context);
      const words = argument === "reload" ? [] : argument.split(/\s+/).filter(Boolean);
      // Showing a tool loads it, and a server may be slow to start.
      const stopLoading = (): void => void session.agent.tools.unload(argument).catch(() => {});
      signal.addEventListener("abort", stopLoading);
      try {
        surface.print((await toolsCommand(words, session.agent.tools, session.settings)).text);
      } finally {
        signal.removeEventListener("abort", stopLoading);
      }
    },
  },
  mcpCommand,
  {
    name: "trust",
    usage: "[revoke]",
    summary: "Let this folder bring its own tools and settings",
    choices: ["revoke"],
    async run(argument, context) {
      if (argument && argument !== "revoke") throw new UsageError("Use /trust, or /trust revoke.");
      context.surface.print(setTrust(context.session.workspace, !argument));
      await reload(context);
      for (const warning of context.session.settings.warnings) context.surface.print(warning, "warning");
    },
  },
];

/** Replaces the session's extensions with those that are there now. */
async function reload({ session, surface }: SlashContext): Promise<void> {
  const { agent, settings, workspace } = session;
  const notify = (_: string, text: string): void => surface.print(text, "warning");
  const before = session.extensions.entries;
  session.extensions = await openExtensions({ settings, workspace, notify });
  const { entries } = session.extensions;
  // What the agent wrote with add_tools is in the group `user`. The session's own tools stay.
  const isReplaced = (entry: ToolEntry): boolean => [...before, ...entries].some(({ name }) => name === entry.name);
  const old = agent.tools
    .list()
    .flatMap(({ entry }) => (isReplaced(entry) || entry.group === "user" ? entry.name : []));
  await Promise.allSettled(old.map((name) => agent.tools.remove(name)));
  for (const entry of entries) agent.tools.add(entry);
  const loaded = describeLoaded(session);
  if (loaded) surface.print(loaded, "dim");
  // Once a run has begun, its prompt's list of tools stays as it is, so that the cache holds.
  const added = entries.filter(({ name }) => !old.includes(name)).map(({ name, summary }) => `${name} (${summary})`);
  if (added.length > 0 && agent.primeDirective) agent.tell(say("new_tools", { names: added.join(", ") }));
}
