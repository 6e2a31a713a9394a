import { Undo } from "../../undo/undo.js";
import { Workspace } from "../../workspace/workspace.js";
import { harmless } from "../display/harmless.js";
import { withLatestRun } from "../history/latest-run.js";
import { redo } from "../history/rewind.js";
import type { Invocation } from "./command.js";

export async function run({ parser, args }: Invocation): Promise<number> {
  parser.parse(args, { from: "user" });
  const { root } = new Workspace();
  const undo = new Undo({ root });
  const summary = await withLatestRun(root, undo, async (open) => (open ? redo(open) : (await undo.redo()).summary));
  process.stdout.write(`${harmless(summary)}\n`);
  return 0;
}
