import type { Access } from "../../permissions/gate.js";
import type { Approval, ApprovalRequest } from "../../permissions/permissions.js";
import type { Workspace } from "../../workspace/workspace.js";
import { harmlessLine } from "../display/harmless.js";
import type { Surface } from "./surface.js";

/** Shows, whole, what a call is about to do, and asks. Whatever is not a clear yes is a no. */
export async function askApproval(
  { tool, accesses, reason, always }: ApprovalRequest,
  surface: Surface,
  workspace: Workspace,
  signal: AbortSignal,
): Promise<Approval> {
  for (const access of accesses) showAccess(access, surface, workspace);
  const alwaysOption = always ? [`Always, in this session: ${always}`] : [];
  const question = {
    text: `Allow ${harmlessLine(`${tool.name}? (${reason})`)}`,
    options: ["Yes", ...alwaysOption, "No"],
    hint: "or say what to do instead",
  };
  const answer = (await surface.ask(question, signal))?.trim() ?? "";
  if (/^y(es)?$/i.test(answer)) return { answer: "yes" };
  if (always && (answer === alwaysOption[0] || /^a(lways)?$/i.test(answer))) return { answer: "always" };
  return { answer: "no", feedback: answer.replace(/^no?$/i, "") || undefined };
}

function showAccess(access: Access, surface: Surface, workspace: Workspace): void {
  const name = (path: string) => harmlessLine(workspace.display(path));
  switch (access.kind) {
    case "read":
      return surface.print(`Read ${name(access.path)}`, "title");
    case "write":
      surface.print(`Change ${name(access.path)}`, "title");
      return access.diff ? surface.print(access.diff, "change") : undefined;
    case "command":
      surface.print(name(access.cwd) === "." ? "Run" : `Run in ${name(access.cwd)}`, "title");
      return surface.print(access.command, "command");
    case "action":
      surface.print(harmlessLine(access.description), "title");
      return access.detail ? surface.print(access.detail, "command") : undefined;
  }
}
