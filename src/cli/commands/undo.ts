import { JeevesError } from "../../errors.js";
import { withNotice } from "../../memory/state.js";
import { Undo } from "../../undo/undo.js";
import { Workspace } from "../../workspace/workspace.js";
import { requestCount, showChanges } from "../changes.js";
import { LineReport } from "../display/line-report.js";
import { styleFor } from "../display/style.js";
import { openRun } from "../runs.js";
import type { Invocation } from "./command.js";

export async function run({ parser, args }: Invocation): Promise<number> {
  parser
    .argument("[count]", "how many requests to go back (default: 1)")
    .option("--diff", "show their changes, and take nothing back")
    .parse(args, { from: "user" });
  const count = requestCount(parser.args[0] ?? "");
  const { root } = new Workspace();
  const undo = new Undo({ root });
  const report = new LineReport((text) => process.stdout.write(text), styleFor(process.stdout, process.env), "full");
  if (parser.opts().diff) await showChanges(undo, count, report);
  else {
    const { summary, notice } = await undo.undo(count);
    report.print(summary);
    if (notice) tellLatestRun(root, notice);
  }
  return 0;
}

/** Else the model would take its changes to be in place after `--continue`. */
function tellLatestRun(root: string, notice: string): void {
  try {
    const run = openRun(root, true);
    if (run.snapshot) run.checkpoint({ ...run.snapshot, state: withNotice(run.snapshot.state, notice) });
    run.close();
  } catch (error) {
    // There is no run, or it is open elsewhere. The undo stands.
    if (!(error instanceof JeevesError)) throw error;
  }
}
