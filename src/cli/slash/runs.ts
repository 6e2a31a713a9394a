import { UsageError } from "../../errors.js";
import { requestCount, showChanges } from "../changes.js";
import { cacheShare, dollars, grouped, table } from "../display/figures.js";
import { runRow, savedRuns } from "../runs.js";
import type { SlashCommand, SlashContext } from "./command.js";

const MOST_OFFERED = 50;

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
    summary: "Take those changes back",
    async run(argument, { session: { undo, agent }, surface }) {
      const { summary, notice } = await undo.undo(requestCount(argument));
      surface.print(summary);
      if (notice && agent.primeDirective) agent.tell(notice);
    },
  },
  { name: "cost", summary: "Show this run's tokens and cost", anytime: true, run: showCost },
  {
    name: "new",
    summary: "Start a new run; this one stays saved",
    run: (_, { conversation }) => conversation.switchTo(),
  },
  { name: "resume", usage: "[ID]", summary: "Take up a saved run", run: resume },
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
  if (argument) return conversation.switchTo(argument);
  const rows: string[][] = [];
  for (const summary of savedRuns().list(session.workspace.root)) {
    if (summary.id !== session.id && rows.push(runRow(summary)) === MOST_OFFERED) break;
  }
  if (rows.length === 0) return surface.print("This folder has no other saved run.", "dim");
  const options = rows.map(([id, when, steps, title]) => `${title || id} (${when}, ${steps}, ${id})`);
  const answer = await surface.ask({ text: "Take up which run?", options, hint: "or type its id" }, signal);
  if (answer) await conversation.switchTo(rows[options.indexOf(answer)]?.[0] ?? answer.trim());
}
