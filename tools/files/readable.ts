import type { ToolContext } from "../../src/agent/tool.js";
import { secretMatcher } from "../../src/permissions/secrets.js";

/** Which paths under `folder` a call may show. Approving a folder does not approve the secrets in it. */
export function readableUnder(folder: string, context: ToolContext): (path: string) => boolean {
  if (context.mayRead(folder)) return (path) => context.mayRead(path);
  const isSecret = secretMatcher([], context.workspace.root);
  return (path) => context.mayRead(path) || !isSecret(path);
}
