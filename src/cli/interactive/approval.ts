import type { Approval, ApprovalRequest } from "../../permissions/decisions/permissions.js";
import type { Access } from "../../permissions/gate.js";
import type { Workspace } from "../../workspace/workspace.js";
import { harmlessLine } from "../display/harmless.js";
import type { Surface } from "./surface.js";

interface Choice {
  label: string;
  /** Typing this, or its first letter, chooses it. */
  word?: string;
  approval: Approval;
}

/** Shows, whole, what a call is about to do, and asks. Whatever is not a clear yes is a no. */
export async function askApproval(
  { tool, accesses, reason, always, savable }: ApprovalRequest,
  surface: Pick<Surface, "print" | "ask">,
  workspace: Workspace,
  signal: AbortSignal,
): Promise<Approval> {
  for (const access of accesses) {
    const [title, body] = describe(access, workspace);
    surface.print(harmlessLine(title), "title");
    if (body) surface.print(body, access.kind === "write" ? "change" : "command");
  }
  const choices = choicesFor(always, savable);
  const question = {
    text: `Allow ${harmlessLine(`${tool.caller ? `${tool.caller} › ` : ""}${tool.name}? (${reason})`)}`,
    options: choices.map(({ label }) => label),
    keys: choices.map(({ word }) => word?.charAt(0)),
    hint: "or say what to do instead",
  };
  const answer = (await surface.ask(question, signal))?.trim() ?? "";
  const chosen = choices.find(({ label, word }) => answer === label || answer.toLowerCase() === word);
  return chosen?.approval ?? { answer: "no", feedback: answer || undefined };
}

/** The lasting answer comes last and has no letter: scripts rely on the others' numbers, and it should not be a slip. */
function choicesFor(always: string | undefined, savable = false): Choice[] {
  const yes: Choice = { label: "Yes", word: "yes", approval: { answer: "yes" } };
  const no: Choice = { label: "No", word: "no", approval: { answer: "no" } };
  if (!always) return [yes, no];
  const forNow: Choice = {
    label: `Always, until you leave: ${always}`,
    word: "always",
    approval: { answer: "always" },
  };
  const saved: Choice = { label: "Always, saved for this project", approval: { answer: "always", scope: "project" } };
  return savable ? [yes, forNow, no, saved] : [yes, forNow, no];
}

/** A title, and under it the diff or the command. */
function describe(access: Access, workspace: Workspace): [title: string, body?: string] {
  switch (access.kind) {
    case "read":
      return [`Read ${workspace.display(access.path)}`];
    case "write":
      return [`Change ${workspace.display(access.path)}`, access.diff];
    case "command":
      return [access.cwd === workspace.root ? "Run" : `Run in ${workspace.display(access.cwd)}`, access.command];
    case "action":
      return [access.description, access.detail];
  }
}
