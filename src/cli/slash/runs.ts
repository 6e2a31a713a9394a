import { existsSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { hasCode, messageOf, UsageError } from "../../errors.js";
import { cacheShare, dollars, grouped, table } from "../display/figures.js";
import { requestCount, showChanges } from "../history/changes.js";
import { tell } from "../history/rewind.js";
import { pickRun, savedRuns } from "../history/runs.js";
import type { SlashCommand, SlashContext } from "./command.js";
import { rewindCommands } from "./rewind.js";

export const runCommands: SlashCommand[] = [
  {
    name: "diff",
    usage: "[N]",
    summary: "Show what the last request, or the last N, changed",
    run: (argument, { session, surface }) => showChanges(session.undo, requestCount(argument), surface),
  },
  {
    name: "undo",
    usage: "[N]",
    summary: "Undo those changes",
    async run(argument, { session, surface }) {
      const result = await session.undo.undo(requestCount(argument));
      surface.print(result.summary);
      tell(session, result);
    },
  },
  ...rewindCommands,
  { name: "cost", summary: "Show this run's tokens and cost", anytime: true, run: showCost },
  {
    name: "new",
    summary: "Start a new run; this one stays saved",
    run: (_, { conversation }) => conversation.switchTo(),
  },
  { name: "resume", usage: "[ID]", summary: "Resume a saved run", run: resume },
  { name: "export", usage: "[FILE]", summary: "Write this run as Markdown", run: exportRun },
];

function showCost(_: string, { session, surface }: SlashContext): void {
  const { usage } = session.agent;
  const cost = dollars(usage) ?? "unknown; set prices.input and prices.output with /settings";
  const rows = [
    ["input", grouped(usage.input)],
    ["cache reads", `${grouped(usage.cacheRead)} (${cacheShare(usage)}% of the prompts)`],
    ["cache writes", grouped(usage.cacheWrite)],
    ["output", grouped(usage.output)],
    ["cost", usage.estimated && usage.cost !== null ? `${cost} (estimated)` : cost],
  ];
  surface.print(table(rows));
}

async function resume(argument: string, { session, surface, conversation, signal }: SlashContext): Promise<void> {
  if (argument && (session.id.startsWith(argument) || session.id.endsWith(argument)))
    throw new UsageError(`That fits the run that is open, ${session.id}. /resume alone lists the others.`);
  const id = argument || (await pickRun(session.workspace.root, surface, signal, session.id));
  if (id) await conversation.switchTo(id);
}

async function exportRun(argument: string, { session, surface }: SlashContext): Promise<void> {
  if (!session.agent.primeDirective) throw new UsageError("There is nothing to export yet. Type a request first.");
  const { workspace, id } = session;
  const named = workspace.resolve(argument.replace(/^(["'])(.*)\1$/, "$2"));
  const isFolder = /[\\/]$/.test(argument) || statSync(named, { throwIfNoEntry: false })?.isDirectory();
  const path = isFolder ? unusedPath(named, `jeeves-${id}`) : named;
  const markdown = (await import("../export/markdown.js")).runAsMarkdown(savedRuns().read(id));
  try {
    mkdirSync(dirname(path), { recursive: true });
    // A run holds file contents and command output, which may be secret.
    writeFileSync(path, markdown, { flag: "wx", mode: 0o600 });
  } catch (error) {
    const cause = hasCode(error, "EEXIST") ? "it exists" : messageOf(error);
    throw new UsageError(`${workspace.display(path)} was not written: ${cause}. Give another name.`);
  }
  surface.print(`Wrote ${workspace.display(path)}`, "dim");
}

function unusedPath(folder: string, stem: string, number = 1): string {
  const path = join(folder, `${stem}${number > 1 ? `-${number}` : ""}.md`);
  return existsSync(path) ? unusedPath(folder, stem, number + 1) : path;
}
