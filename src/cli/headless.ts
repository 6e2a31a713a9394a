import { UsageError } from "../errors.js";
import type { AgentEvent } from "../events/events.js";
import { ModelError } from "../models/model.js";
import type { Settings } from "../settings/settings.js";
import { fenced } from "../text/fence.js";
import { promptTokens, spending } from "./display/figures.js";
import { harmless, harmlessJson } from "./display/harmless.js";
import { LineReport } from "./display/line-report.js";
import { styleFor } from "./display/style.js";
import { EXIT_CODES } from "./exit.js";
import { mentionedFiles } from "./input/mentions.js";
import { readPipedInput } from "./input/piped-input.js";
import { requireModel } from "./models/ready.js";
import { Session } from "./session.js";
import { describeLoaded } from "./setup/loaded.js";
import { runTask } from "./setup/markdown-commands.js";

/** What the command line asks for. */
export interface Start {
  task: string;
  settings: Settings;
  /** A saved run's id, or `true` for the folder's latest. */
  resume: string | true | undefined;
  /** The path of a JSON Schema for the answer. */
  outputSchema?: string;
}

/** Runs one task with nobody to ask, and gives the exit code. */
export async function runHeadless({ task, settings, resume, outputSchema }: Start, json: boolean, stop: AbortSignal) {
  settings.assertValid();
  const typed =
    outputSchema === undefined ? undefined : await (await import("./output-schema.js")).readOutputSchema(outputSchema);
  const show = json ? showJson : progressReport();
  await requireModel(settings, { signal: stop, notify: (text) => show({ type: "notice", level: "info", text }) });
  const piped = await readPipedInput(!task.trim() && !resume, stop);
  if (piped.cutShort) show({ type: "notice", level: "warning", text: piped.cutShort });
  if (!requestOf(task, piped.text) && !resume)
    throw new UsageError('There is no task. Give one: jeeves -p "fix the failing test"');

  const session = await Session.open({ settings, resume, onEvent: show, reviewers: typed && [typed.reviewer] });
  try {
    if (json) showJson({ type: "session", id: session.id });
    const loaded = describeLoaded(session);
    if (loaded) show({ type: "notice", level: "info", text: loaded });
    // Only the task's own words name a command or open files: piped text is material.
    const result = await runTask(task, session, stop, async (words) => {
      const request = requestOf(words, piped.text) || (await typed?.restate(session.answer));
      const open = mentionedFiles(words, session.workspace);
      return request ? session.request(request, { signal: stop, open }) : session.proceed({ signal: stop });
    });
    if (result.status !== "answered") {
      const reason = harmless(result.reason ?? "Interrupted.");
      process.stderr.write(`jeeves: ${reason}\n${wayOn(session)}\n`);
    } else if (!json) process.stdout.write(`${(typed?.printable ?? harmless)(result.answer).trimEnd()}\n`);
    return EXIT_CODES[result.status];
  } catch (error) {
    if (error instanceof ModelError) error.message += `\n${wayOn(session)}`;
    throw error;
  } finally {
    await session.close();
  }
}

function wayOn({ id }: Session): string {
  return `The run is saved. To go on, give --resume ${id} in place of the task.`;
}

function requestOf(task: string, piped: string): string {
  if (!piped.trim()) return task.trim() && task;
  return task.trim() ? `${task}\n\n${fenced(piped)}` : piped;
}

function showJson(event: AgentEvent | { type: "session"; id: string }): void {
  process.stdout.write(`${harmlessJson(event)}\n`);
}

function progressReport(): (event: AgentEvent) => void {
  const report = new LineReport(
    (text) => process.stderr.write(text),
    styleFor(process.stderr, process.env),
    "progress",
  );
  return (event) => {
    report.show(event);
    if (event.type === "run_end" && promptTokens(event.usage) > 0)
      report.print(spending(event.steps, event.usage), "dim");
  };
}
