import { relative } from "node:path";
import picomatch from "picomatch";
import type { ToolContext } from "../../../src/toolkit/tool.js";
import { Programs } from "./programs.js";

/** plocate's `*` crosses folders, so it finds more than the glob does. */
const CANDIDATES_PER_PATH = 20;

/**
 * Absolute paths from the system's file index. Undefined when the folder should be walked instead: there is no index,
 * it cannot answer this glob, or it has nothing, as for a folder that it leaves out.
 */
export async function locate(
  folder: string,
  pattern: string,
  limit: number,
  context: ToolContext,
): Promise<string[] | undefined> {
  const name = pattern.slice(pattern.lastIndexOf("/") + 1);
  if (/[{}()!\\]/.test(pattern) || /^\**$/.test(name)) return undefined;
  const most = limit * CANDIDATES_PER_PATH;
  const inside = `${folder.replace(/\/$/, "").replace(/[*?[\]\\]/g, "\\$&")}/*`;
  const answer = await Programs.during(context, async (programs) => {
    if (!programs.find("plocate")) return undefined;
    return programs.ask(["plocate", "--null", "--existing", "--limit", String(most), "--", inside, `*/${name}`]);
  });
  if (answer?.exitCode !== 0) return undefined;
  const candidates = answer.output.split("\0").filter((path) => path.startsWith(folder));
  const matches = picomatch(pattern, { dot: true, basename: !pattern.includes("/") });
  const paths = candidates.filter((path) => matches(relative(folder, path))).slice(0, limit);
  const incomplete = candidates.length >= most && paths.length < limit;
  return paths.length === 0 || incomplete ? undefined : paths;
}
