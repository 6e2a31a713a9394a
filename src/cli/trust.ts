import { Trust } from "../permissions/trust.js";
import type { Workspace } from "../workspace/workspace.js";
import { projectParts } from "./extensions.js";

/** What `/trust` and `jeeves trust` do. Gives the words for the user. */
export function setTrust(workspace: Workspace, trusted: boolean): string {
  const trust = new Trust(workspace);
  if (!trusted) {
    trust.revoke();
    return `${workspace.root} is not trusted. Its tools, skills, hooks, servers and settings are skipped.`;
  }
  trust.grant();
  const parts = projectParts(workspace).join(", ") || "none yet";
  return (
    `Trusted ${workspace.root}. Its tools, skills, hooks, servers and settings (${parts}) apply now and as they change, ` +
    "and can run code as you. To take this back: jeeves trust revoke"
  );
}
