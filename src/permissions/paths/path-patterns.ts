import { homedir } from "node:os";
import { isAbsolute, join, resolve, sep } from "node:path";
import picomatch from "picomatch";
import { Workspace } from "../../workspace/workspace.js";

export type PathTest = (path: string) => boolean;

/** They belong to a name, as in `app/(auth)`. picomatch would take them for a regular expression's group. */
const PLAIN_PARENTHESES = /(?<![?*+@!\\])\(([^()|]*)\)/g;

/**
 * Tests absolute paths against a glob. The glob starts at `root`, unless it starts with `/` or `~`, and covers what
 * lies under a folder that it matches. A `wide` one, for patterns that restrict, ignores case and how accents are encoded, and matches at any
 * depth when it has no slash.
 */
export function pathTest(pattern: string, root: string, wide: boolean): PathTest {
  const composed = (text: string): string => (wide ? text.normalize() : text);
  const text = composed(withSlashes(pattern)).replace(/(?<=.)\/+$/, "");
  const options = { dot: true, nocase: wide };
  const anywhere = wide && !/^[~.]$|^\.\.$|\//.test(text);
  const { base, glob } = anywhere ? { base: "", glob: `**/${text}` } : picomatch.scan(text, { unescape: true });
  const named = folderOf(base, root);
  const folders = [...new Set([named, new Workspace(named).root])].map((path) =>
    composed(withSlashes(join(path, sep))),
  );
  const escaped = glob.replace(PLAIN_PARENTHESES, "\\($1\\)");
  const matches = glob ? picomatch([escaped, `${escaped}/**`], options) : () => true;
  const fold = (path: string): string => (wide ? path.toLowerCase() : path);
  const followsOutside = wide && !base && !isAbsolute(text) && glob.startsWith("**/");
  return (path) => {
    const slashed = composed(withSlashes(path));
    const folder = folders.find((start) => fold(`${slashed}/`).startsWith(fold(start)));
    return folder === undefined ? followsOutside && matches(slashed) : matches(slashed.slice(folder.length));
  };
}

/** The absolute path that a pattern starts with, and the glob that follows it. */
export function startOf(pattern: string, root: string): { folder: string; glob: string } {
  const { base, glob } = picomatch.scan(withSlashes(pattern), { unescape: true });
  return { folder: folderOf(base, root), glob };
}

function folderOf(base: string, root: string): string {
  return /^~($|\/)/.test(base) ? join(homedir(), base.slice(1)) : resolve(root, base);
}

export function withSlashes(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}
