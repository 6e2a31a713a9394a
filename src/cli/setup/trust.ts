import { Trust } from "../../permissions/trust.js";
import { foldersInRepository, foldersUp, Workspace } from "../../workspace/workspace.js";
import { projectParts } from "./extensions.js";

/** What `/trust` and `jeeves trust` do, for the project that the workspace is in. Gives the words for the user. */
export function setTrust(workspace: Workspace, trusted: boolean): string {
  return trusted ? grant(workspace) : revoke(workspace);
}

/** The nearest folder in the repository that brings something and is not trusted yet is the one that the user means. */
function grant(workspace: Workspace): string {
  const projects = foldersInRepository(workspace.root)
    .map((folder) => new Workspace(folder))
    .filter((folder) => projectParts(folder).length > 0);
  const project = projects.find((folder) => !new Trust(folder).granted) ?? projects[0] ?? workspace;
  new Trust(project).grant();
  const parts = projectParts(project).join(", ") || "none yet";
  return (
    `Trusted ${project.root}. Its tools, skills, servers and settings (${parts}) apply now and as they change, ` +
    "and can run code as you. To undo this: jeeves trust revoke"
  );
}

function revoke(workspace: Workspace): string {
  const [nearest = workspace, above] = foldersUp(workspace.root)
    .map((folder) => new Workspace(folder))
    .filter((folder) => new Trust(folder).granted);
  new Trust(nearest).revoke();
  const rest = above ? ` ${above.root} is still trusted.` : "";
  return `${nearest.root} is not trusted. Its tools, skills, servers and settings are skipped.${rest}`;
}
