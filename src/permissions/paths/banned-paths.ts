import { join } from "node:path";
import { isWithin } from "../../workspace/workspace.js";
import type { BannedPaths } from "../gate.js";
import { isPathRule } from "../rules/rules.js";
import type { PathGuard } from "./path-guard.js";
import { startOf } from "./path-patterns.js";
import { statsOf, walk } from "./walk.js";

/** A name that only a rule for a folder's whole content would fit. */
const ANY_NAME = "\u0001";

/** The files and folders that the disallowed list covers now. A folder stands for all that is in it. */
export async function bannedPaths(guard: PathGuard): Promise<BannedPaths> {
  const banned = { read: new Set<string>(), write: new Set<string>() };
  for (const [start, maxDepth] of placesToLook(guard)) {
    let unwritable: string | undefined;
    const enters = ({ path }: { path: string }, depth: number): boolean =>
      depth < maxDepth && !banned.read.has(path) && !path.endsWith("/.git");
    for await (const [{ path, kind }] of walk(start, start, { enters })) {
      const bans = (use: keyof BannedPaths): boolean =>
        guard.isBanned(use, path) || (kind === "folder" && guard.isBanned(use, join(path, ANY_NAME)));
      if (!bans("write") || !statsOf(path)) continue;
      if (bans("read")) banned.read.add(path);
      if (unwritable && isWithin(unwritable, path)) continue;
      banned.write.add(path);
      unwritable = path;
    }
  }
  return { read: [...banned.read], write: [...banned.write].filter((path) => isWithin(guard.workspace.root, path)) };
}

/** The project, and the folders outside it where a ban on reading starts. Nothing out there can be written anyway. */
function placesToLook({ policy, workspace: { root } }: PathGuard): [folder: string, depth: number][] {
  const rules = policy.disallowed.filter(isPathRule);
  const outside = rules.flatMap(({ name, pattern = "" }): [string, number][] => {
    const { folder, glob } = startOf(pattern, root);
    if (name !== "read" || isWithin(root, folder)) return [];
    // To look through the whole disk or home folder before each command would take too long.
    const deep = glob.includes("**") && !isWithin(folder, root);
    return [[folder, deep ? Number.POSITIVE_INFINITY : glob.split("/").filter(Boolean).length]];
  });
  return rules.length > 0 ? [[root, Number.POSITIVE_INFINITY], ...outside] : [];
}
