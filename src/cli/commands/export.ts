import { UsageError } from "../../errors.js";
import { Workspace } from "../../workspace/workspace.js";
import { runAsMarkdown } from "../export/markdown.js";
import { savedRuns } from "../history/runs.js";
import type { Invocation } from "./command.js";

export async function run({ parser, args }: Invocation): Promise<number> {
  parser.argument("[id]", "a run that `jeeves sessions` lists (default: this folder's latest)");
  const runs = savedRuns();
  const id = parser.parse(args, { from: "user" }).args[0] ?? runs.list(new Workspace().root).next().value?.id;
  if (id === undefined)
    throw new UsageError("This folder has no saved run. `jeeves sessions --all` lists every folder's.");
  process.stdout.write(runAsMarkdown(runs.read(id)));
  return 0;
}
