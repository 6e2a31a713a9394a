import { resolve } from "node:path";
import { type GitCall, git, ifAny, itemsOf } from "./git.js";

/** A repository on this machine, as seen from one of its folders. It is only ever read. */
export interface Repository {
  gitFolder: string;
  objectFormat: string;
  /** The way from the repository's root to the folder. */
  prefix: string;
}

export async function repositoryAt(call: GitCall): Promise<Repository> {
  const output = await git(["rev-parse", "--git-common-dir", "--show-object-format", "--show-prefix"], call);
  const [gitFolder = "", objectFormat = "", prefix = ""] = itemsOf(output, "\n");
  return { gitFolder: resolve(call.cwd, gitFolder), objectFormat, prefix };
}

/** The commit that a name stands for, if any. */
export async function commitOf(ref: string, call: GitCall): Promise<string | undefined> {
  const output = await ifAny(git(["rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{commit}`], call));
  return output?.toString().trim();
}
