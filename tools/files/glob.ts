import { isAbsolute } from "node:path";
import { ToolError } from "../../src/errors.js";
import { say } from "./words.js";

/** For the paths from a folder. A negated glob stands for every path but those. */
export interface Glob {
  pattern: string;
  negated: boolean;
}

/** A glob with no slash matches a name at any depth. `folder`, as the project names it, may be written in front. */
export function parseGlob(text: string, folder: string, deep = true): Glob {
  const negated = /^!(?!\()/.test(text);
  const written = text.slice(negated ? 1 : 0).replace(/^\.\//, "");
  const inner = written.startsWith(`${folder}/`) ? written.slice(folder.length + 1) : written;
  if (isAbsolute(inner) || /^~\/|(^|[/{,])\.\.($|[/},])|[{,]\//.test(inner)) throw new ToolError(say("glob-outside"));
  const pattern = inner.replace(/\/$/, "/**") || "**";
  return { pattern: deep && !text.includes("/") ? `**/${pattern}` : pattern, negated };
}

export async function globTest({ pattern, negated }: Glob): Promise<(route: string) => boolean> {
  const { default: picomatch } = await import("picomatch");
  const matches = picomatch(pattern, { dot: true });
  return (route) => matches(route) !== negated;
}
