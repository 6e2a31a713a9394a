import type { ToolContext } from "../../../src/toolkit/tool.js";

/** Which paths under `folder`, a real path that the call may read, it may show. That is never the secrets in it. */
export function readableUnder(folder: string, { agent }: ToolContext): (path: string) => boolean {
  const gate = agent.options.permissions;
  return (path) => gate.mayRead(path, folder);
}
