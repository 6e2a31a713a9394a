import type { Access } from "../../permissions/gate.js";
import type { Approval, ApprovalRequest } from "../../permissions/permissions.js";
import type { Workspace } from "../../workspace/workspace.js";
import { harmlessLine } from "../display/harmless.js";
import type { Surface } from "./surface.js";

/** Shows, whole, what a call is about to do, and asks. Whatever is not a clear yes is a no. */
export async function askApproval(
  { tool, accesses, reason, always }: ApprovalRequest,
  surface: Pick<Surface, "print" | "ask">,
  workspace: Workspace,
  signal: AbortSignal,
): Promise<Approval> {
  for (const access of accesses) {
    const [title, body] = describe(access, workspace);
    surface.print(harmlessLine(title), "title");
    if (body) surface.print(body, access.kind === "write" ? "change" : "command");
  }
  const alwaysOption = always ? [`Always, in this session: ${always}`] : [];
  const question = {
    text: `Allow ${harmlessLine(`${tool.caller ? `${tool.caller} › ` : ""}${tool.name}? (${reason})`)}`,
    options: ["Yes", ...alwaysOption, "No"],
    hint: "or say what to do instead",
  };
  const answer = (await surface.ask(question, signal))?.trim() ?? "";
  if (/^y(es)?$/i.test(answer)) return { answer: "yes" };
  if (always && (answer === alwaysOption[0] || /^a(lways)?$/i.test(answer))) return { answer: "always" };
  return { answer: "no", feedback: answer.replace(/^no?$/i, "") || undefined };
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
