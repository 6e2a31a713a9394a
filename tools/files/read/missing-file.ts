import { basename } from "node:path";
import { ToolError } from "../../../src/errors.js";
import type { ToolContext } from "../../../src/toolkit/tool.js";
import type { Target } from "../paths/target.js";
import { pathText, say } from "../words.js";

const MAX_SUGGESTIONS = 4;
const MAX_FILES_TRIED = 50_000;

/** Names the project's files that differ only in folder, case, accents' form or extension, which often saves a step. */
export async function missingFileError({ name }: Target, context: ToolContext): Promise<ToolError> {
  const { workspace, signal } = context;
  const { projectFiles } = await import("../../../src/workspace/ripgrep.js");
  const wanted = stemOf(name);
  const alike: string[] = [];
  let tried = 0;
  for await (const path of projectFiles({ cwd: workspace.root, signal })) {
    if (stemOf(path) === wanted) alike.push(path);
    if (++tried >= MAX_FILES_TRIED) break;
  }
  const readable =
    alike.length > MAX_SUGGESTIONS ? [] : alike.filter((path) => context.mayRead(workspace.resolve(path)));
  const names = readable.sort().map(pathText).join(", ");
  return new ToolError(say(names ? "missing-alike" : "missing", { name, names }));
}

function stemOf(path: string): string {
  return basename(path.replaceAll("\\", "/"))
    .normalize()
    .replace(/(?<=.)\.[^.]*$/, "")
    .toLowerCase();
}
