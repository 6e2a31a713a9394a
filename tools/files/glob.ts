/**
 * Tests paths that are relative to a folder. A glob with no slash matches a name at any depth, a leading ! turns it
 * round, and `folder`, the folder's own name in the project, may be written in front.
 */
export async function globTest(glob: string, folder: string): Promise<(path: string) => boolean> {
  const { default: picomatch } = await import("picomatch");
  const negated = /^!(?!\()/.test(glob);
  const pattern =
    glob
      .slice(negated ? 1 : 0)
      .replace(/^\.\//, "")
      .replace(/\/$/, "/**") || "*";
  const matches = picomatch(pattern, { dot: true });
  const byName = (path: string): boolean => matches(path.slice(path.lastIndexOf("/") + 1));
  const byPath = (path: string): boolean => matches(path) || matches(`${folder}/${path}`);
  const test = pattern.includes("/") ? byPath : byName;
  return (path) => test(path) !== negated;
}
