import { Workspace } from "../../workspace/workspace.js";
import { table } from "../display/figures.js";
import { harmless, harmlessJson } from "../display/harmless.js";
import { runRow, savedRuns } from "../history/runs.js";
import type { Invocation } from "./command.js";

export async function run({ parser, args }: Invocation): Promise<number> {
  const { all, json } = parser
    .option("--all", "every folder's runs, not only this one's")
    .option("--json", "print [{id, cwd, title, updated, steps, cost, answered}]")
    .parse(args, { from: "user" })
    .opts<{ all?: true; json?: true }>();
  const warn = (text: string) => process.stderr.write(`${harmless(text)}\n`);
  const runs = [...savedRuns().list(all ? undefined : new Workspace().root, warn)];
  const rows = runs.map((summary) => (all ? runRow(summary).toSpliced(-1, 0, summary.cwd) : runRow(summary)));
  const none = all ? "No saved runs." : "No saved runs in this folder. --all lists every folder's.";
  process.stdout.write(`${json ? harmlessJson(runs) : harmless(table(rows)) || none}\n`);
  return 0;
}
