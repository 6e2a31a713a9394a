import { dirname } from "node:path";
import { ToolError } from "../../../src/errors.js";
import type { ToolContext } from "../../../src/toolkit/tool.js";
import { checkedWrite } from "../../../src/workspace/checked-write.js";
import { withFolderLocks } from "../../../src/workspace/folder-lock.js";
import { readDocument } from "../content/document.js";
import { SeenFiles } from "../open/seen-files.js";
import { targetOf } from "../paths/target.js";
import { say } from "../words.js";
import { losesUnseenText, type Plan } from "./plan.js";

/** How long to go on trying in a file that keeps changing. */
const PATIENCE_MS = 2000;

/**
 * Writes a change, and gives the plan that was carried out. If the file has changed since the approval, an anchored
 * edit is planned again and written if it changes the same lines. Any other is refused.
 */
export function writePlan(approved: Plan, planAgain: () => Promise<Plan>, context: ToolContext): Promise<Plan> {
  const { workspace, signal } = context;
  const { name, path, key } = approved.target;
  const seen = new SeenFiles(context);
  const write = async (): Promise<Plan> => {
    let plan: Plan | undefined = approved;
    const deadline = Date.now() + PATIENCE_MS;
    while (plan && changedLines(plan) === changedLines(approved)) {
      signal.throwIfAborted();
      if (targetOf(path, workspace).key !== key) throw new ToolError(say("relinked", { name }));
      if (plan.before && losesUnseenText(plan) && !plan.stale) throw seen.refuseUnread(key, name, plan.before.text);
      if (losesUnseenText(plan)) break;
      const outcome = await checkedWrite(path, plan.before?.bytes, plan.after.bytes);
      if (outcome === "written") return plan === approved ? plan : { ...plan, stale: true };
      if (outcome === "overwritten" || !plan.revision.anchored || Date.now() > deadline) break;
      plan = await planAgain().catch(() => undefined);
    }
    throw seen.refuse(key, name, readDocument(approved.target)?.text);
  };
  return withFolderLocks([dirname(workspace.realPath(path))], write, signal);
}

function changedLines({ diff }: Plan): string {
  return diff
    .split("\n")
    .filter((line) => /^[-+]/.test(line))
    .join("\n");
}
