import { type Dirent, readdir } from "node:fs";
import { join } from "node:path";
import { globbyStream } from "globby";
import type { IgnoreRules } from "../../../src/workspace/ignore-rules.js";
import type { Glob } from "../paths/glob.js";

const MAX_FOUND = 2000;
const MAX_VISITED = 300_000;

type Done = (error: Error | null, entries: Dirent[]) => void;

/** The paths from `folder` that match, shallowest first. The walk enters no ignored folder and follows no link. */
export async function findPaths(
  folder: string,
  { patterns, negated }: Glob,
  rules: IgnoreRules,
  signal: AbortSignal,
): Promise<{ routes: string[]; partial: boolean }> {
  const routes: string[] = [];
  let visited = 0;
  const isFull = (): boolean => routes.length >= MAX_FOUND || visited > MAX_VISITED;
  // globby has no way to prune or stop a walk, but it lets us read the folders for it.
  const readPruned = (path: string, options: { withFileTypes: true }, done: Done): void => {
    if (isFull() || signal.aborted) return void setImmediate(done, null, []);
    readdir(path, options, (error, entries = []) => {
      visited += entries.length;
      const kept = entries.filter((entry) => !entry.isDirectory() || !rules.ignores(join(path, entry.name), true));
      done(error, kept);
    });
  };
  const stream = globbyStream(negated ? ["**", ...patterns.map((pattern) => `!${pattern}`)] : patterns, {
    cwd: folder,
    dot: true,
    onlyFiles: false,
    followSymbolicLinks: false,
    expandDirectories: false,
    suppressErrors: true,
    concurrency: 4,
    fs: { readdir: readPruned as unknown as typeof readdir },
  });
  for await (const route of stream) {
    if (routes.length < MAX_FOUND && !rules.ignores(join(folder, route), false)) routes.push(route);
  }
  signal.throwIfAborted();
  const depthOf = (route: string): number => route.split("/").length;
  return { routes: routes.sort((a, b) => depthOf(a) - depthOf(b) || (a < b ? -1 : 1)), partial: isFull() };
}
