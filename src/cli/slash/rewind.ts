import { UsageError } from "../../errors.js";
import type { PastRequest } from "../../runs/requests.js";
import { oneLine } from "../../text/shorten.js";
import { counted } from "../display/figures.js";
import { fork, idsFrom, redo, requestsOf, rewind, type Scope } from "../history/rewind.js";
import { isApproval } from "../plan/review.js";
import type { SlashCommand, SlashContext } from "./command.js";

const SCOPES: readonly Scope[] = ["both", "run", "files"];

export const rewindCommands: SlashCommand[] = [
  {
    name: "rewind",
    usage: "[N] [both|run|files]",
    summary: "Go back to before a request: the run, the files or both",
    choices: SCOPES,
    run: rewindCommand,
  },
  { name: "redo", summary: "Reverse the last undo or rewind", run: redoCommand },
  {
    name: "fork",
    usage: "[N]",
    summary: "Go on in a copy of this run, or of it before the last N requests",
    run: forkCommand,
  },
];

async function rewindCommand(argument: string, context: SlashContext): Promise<void> {
  const words = argument.toLowerCase().split(/\s+/).filter(Boolean);
  const given = SCOPES.find((scope) => words.includes(scope));
  const [count, extra] = words.filter((word) => word !== given);
  if (extra !== undefined || (count !== undefined && !/^\d+$/.test(count))) {
    throw new UsageError("Give a number of requests, one of both, run and files, or neither: /rewind 2 files");
  }
  const request = count === undefined ? await pickRequest(context) : nthLast(count, context);
  const scope = request && (given ?? (await pickScope(request, context)));
  if (!request || !scope) return context.surface.print("Nothing was rewound.", "dim");
  context.surface.print(await rewind(context.session, request, scope));
  if (scope === "files") return;
  if (isApproval(request.text)) returnToPlanning(context);
  // Whoever picks a request from the list mostly wants to say it another way.
  else if (count === undefined) context.surface.suggest?.(request.text);
}

/** Else "change step 2" would be carried out at once, along with a plan that is no longer approved. */
function returnToPlanning({ session, surface }: SlashContext): void {
  session.settings.override({ mode: "plan" });
  surface.print("Plan mode is on again. Say what to change.", "dim");
}

async function redoCommand(argument: string, { session, surface }: SlashContext): Promise<void> {
  if (argument)
    throw new UsageError("/redo reverses one whole undo or rewind, and takes no number. Repeat it for more.");
  surface.print(await redo(session));
}

async function forkCommand(argument: string, context: SlashContext): Promise<void> {
  const { session, surface, conversation } = context;
  if (!session.agent.primeDirective) throw new UsageError("There is nothing to fork yet. Type a request first.");
  const request = argument ? nthLast(argument, context) : undefined;
  const id = fork(session, request);
  await conversation.switchTo(id);
  surface.print(`This is now run ${id}, a fork. It shares the files with the original: /resume ${session.id}`, "dim");
  if (request && isApproval(request.text)) returnToPlanning(context);
}

function nthLast(typed: string, { session }: SlashContext): PastRequest {
  const requests = requestsOf(session);
  const request = /^\d+$/.test(typed) ? requests[Number(typed) - 1] : undefined;
  if (request) return request;
  const range = requests.length === 1 ? "Give 1" : `Give a number from 1, the last, to ${requests.length}`;
  throw new UsageError(`This run has ${counted(requests.length, "request")}. ${range}.`);
}

async function pickRequest({ session, surface, signal }: SlashContext): Promise<PastRequest | undefined> {
  const items = requestsOf(session).map((request, index) => ({
    label: oneLine(request.text, 100),
    description: `${index + 1} back`,
    request,
  }));
  return (await surface.pick({ title: "Go back to before which request?", items }, signal))?.request;
}

async function pickScope(request: PastRequest, { session, surface, signal }: SlashContext): Promise<Scope | undefined> {
  const { length } = await session.undo.changedBy(idsFrom(session, request));
  if (length === 0) return "run";
  const files = counted(length, "file");
  const items = [
    { label: "both", description: `the run and ${files}` },
    { label: "run", description: "the files stay as they are" },
    { label: "files", description: `${files}; the run goes on from here` },
  ] as const;
  return (await surface.pick({ title: "Rewind what?", items }, signal))?.label;
}
