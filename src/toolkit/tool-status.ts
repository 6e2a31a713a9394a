import { messageOf } from "../errors.js";
import type { View } from "../memory/view.js";
import { cutMiddle, oneLine } from "../text/shorten.js";
import { wording } from "../text/wording.js";
import type { AgentContext, AnyTool } from "./tool.js";

/** A status is sent uncached at every step, so a longer one is cheaper as a view. */
const LONGEST_STATUS = 240;

export interface ToolStatus {
  views: View[];
  status?: string;
}

/** What a tool shows of its state. One that fails to show it does not stop the run. */
export async function statusOf(
  tool: AnyTool,
  context: () => AgentContext,
  warn: (text: string) => void,
): Promise<ToolStatus> {
  const { name } = tool;
  try {
    const own = (await tool.views?.(context())) ?? [];
    const views = own.map((view) => ({ ...view, id: `${name}:${view.id}` }));
    const status = (tool.statusPrompt ?? "").trim();
    if (status.length <= LONGEST_STATUS) return { views, status };
    const text = cutMiddle(status, context().room, () => wording("status_cut"));
    if (tool.volatileStatus) return { views, status: text };
    return { views: [...views, { id: `status ${name}`, title: wording("long_status", { name }), text, usedAt: 0 }] };
  } catch (error) {
    const status = wording("broken_status", { name, problem: oneLine(messageOf(error), 200) });
    warn(status);
    return { views: [], status };
  }
}
