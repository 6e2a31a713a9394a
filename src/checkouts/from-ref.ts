import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { JeevesError } from "../errors.js";
import type { Checkout } from "./checkout.js";
import { type GitContext, GitError, git, ifAny } from "./git.js";
import { commitOf, repositoryAt } from "./repository.js";

const REMOTE = /^((https?|ssh|git|file):\/\/|\w[\w.-]*@\w[\w.-]*:)/;
const EVERYTHING = ["refs/heads/*:refs/heads/*", "refs/tags/*:refs/tags/*", "HEAD:refs/remote-head"];

export function isRemote(repo: string): boolean {
  return REMOTE.test(repo);
}

/** Fills a checkout with a commit of a folder's or a URL's repository. Gives the folder's place in the checkout. */
export async function checkOutRef(checkout: Checkout, repo: string, ref: string): Promise<string> {
  if (isRemote(repo)) {
    await checkout.init();
    await checkout.checkOut(await fetchCommit(checkout, repo, ref));
    return checkout.root;
  }
  const repository = await repositoryAt({ ...checkout.context, cwd: repo });
  const commit = await localCommit(repo, ref, checkout.context);
  await checkout.init(repository);
  await checkout.checkOut(commit).catch(async (error: unknown) => {
    const promisor = ["config", "--get-regexp", "^remote\\..*\\.promisor$"];
    if (!(await ifAny(git(promisor, { ...checkout.context, cwd: repo })))) throw error;
    throw new JeevesError(`${repo} is a partial clone that lacks files of ${ref}. Give its URL as the task's repo.`);
  });
  const cwd = join(checkout.root, repository.prefix);
  await mkdir(cwd, { recursive: true });
  return cwd;
}

export async function localCommit(repo: string, ref: string, context: GitContext): Promise<string> {
  const commit = await commitOf(ref, { ...context, cwd: repo });
  if (commit) return commit;
  await repositoryAt({ ...context, cwd: repo }).catch((error: unknown) => {
    // Git's words may hold the fix, as for a folder that another user owns.
    throw error instanceof GitError
      ? new JeevesError(`${repo} is not a git repository that can be opened (${error.message}).`)
      : error;
  });
  throw ref === "HEAD" ? new JeevesError(`${repo} has no commit yet. Make one first.`) : noSuchRef(repo, ref);
}

/** A server sends one commit for a branch, a tag or a full hash. Any other name takes the whole history. */
async function fetchCommit(checkout: Checkout, url: string, ref: string): Promise<string> {
  const fetch = ["fetch", "--quiet", "--no-tags", "--no-recurse-submodules"];
  const single = await ifAny(checkout.git([...fetch, "--depth=1", "--", url, ref]));
  if (!single) await checkout.git([...fetch, "--update-head-ok", "--", url, ...EVERYTHING]);
  const name = single ? "FETCH_HEAD" : ref.replace(/^HEAD\b/, "refs/remote-head");
  const commit = await ifAny(checkout.git(["rev-parse", "--verify", "--end-of-options", `${name}^{commit}`]));
  if (!commit) throw noSuchRef(url, ref);
  return commit.toString().trim();
}

function noSuchRef(repo: string, ref: string): JeevesError {
  return new JeevesError(`${repo} has no commit, branch or tag named ${ref}.`);
}
