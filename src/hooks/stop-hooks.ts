import { asChange } from "../calls/middleware.js";
import type { Review, ReviewContext } from "../calls/reviewer.js";
import { oneLine } from "../text/shorten.js";
import { all, type Runner } from "./runner.js";
import { quoted, say } from "./words.js";

const MAX_BLOCKS = 8;

/** Runs the Stop hooks, which may send the model back to work. */
export async function reviewStop(runner: Runner, answer: string, context: ReviewContext): Promise<Review | undefined> {
  const { agent, workspace, environment, signal, rejections, again } = context;
  if (again) return undefined;
  const fields = { stop_hook_active: rejections > 0, last_assistant_message: answer };
  const outputs = await asChange({ tool: { name: "hook", effect: "execute" }, context, signal }, () =>
    runner.run(runner.select("Stop"), fields, { agent, environment, signal, root: workspace.root }),
  );
  const stops = all(outputs, "stop");
  for (const text of stops) agent.emit({ type: "notice", level: "warning", text });
  const objections = [...all(outputs, "block"), ...all(outputs, "context")];
  if (stops.length > 0 || objections.length === 0) return undefined;

  const summary = oneLine(objections.join(" "), 300);
  if (rejections + 1 >= MAX_BLOCKS) agent.stop(`A Stop hook objected to ${MAX_BLOCKS} answers in a row: ${summary}`);
  else agent.emit({ type: "notice", level: "info", text: `A Stop hook sent the model back to work: ${summary}` });
  return { feedback: say("sent-back", { text: quoted(objections, context.room) }) };
}
