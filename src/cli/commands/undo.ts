import { Undo } from "../../undo/undo.js";
import { Workspace } from "../../workspace/workspace.js";
import { LineReport } from "../display/line-report.js";
import { styleFor } from "../display/style.js";
import { requestCount, showChanges } from "../history/changes.js";
import { withLatestRun } from "../history/latest-run.js";
import { tell } from "../history/rewind.js";
import type { Invocation } from "./command.js";

export async function run({ parser, args }: Invocation): Promise<number> {
  parser
    .argument("[count]", "how many requests to go back (default: 1)")
    .option("--diff", "show their changes, and undo nothing")
    .parse(args, { from: "user" });
  const count = requestCount(parser.args[0] ?? "");
  const { root } = new Workspace();
  const undo = new Undo({ root });
  const report = new LineReport((text) => process.stdout.write(text), styleFor(process.stdout, process.env), "full");
  if (parser.opts().diff) await showChanges(undo, count, report);
  else {
    const result = await undo.undo(count);
    report.print(result.summary);
    if (result.notice) await withLatestRun(root, undo, async (open) => open && tell(open, result));
  }
  return 0;
}
