import { createHash } from "node:crypto";
import * as z from "zod";

const LONGEST_FILE_NAME = 200;

const text = (what: string) => z.string({ error: what }).trim().min(1, what);

/** Each error text completes the sentence "… must be". */
export const TASK = z.strictObject({
  id: text("text or a whole number").refine((id) => Buffer.byteLength(fileNameOf(id)) <= LONGEST_FILE_NAME, "shorter"),
  task: text("text that is not blank"),
  repo: text("a folder or a git URL").refine(
    (repo) => !/^\w+:\/\/[^/]*:[^/]*@|^https?:\/\/[^/]{20,}@/.test(repo),
    "free of passwords and tokens, which would be stored; use git's credential helper",
  ),
  ref: text("a branch, a tag or a commit").regex(/^[^\s:+*-][^\s:*]*$/, "a branch, a tag or a commit"),
});

/** One piece of a batch. `repo` is a URL or an absolute path. */
export type Task = z.output<typeof TASK>;

/** The same for two tasks only if one's result will do for the other. */
export function fingerprintOf({ id, task, repo, ref }: Task): string {
  return createHash("sha256")
    .update(JSON.stringify([id, task, repo, ref]))
    .digest("hex")
    .slice(0, 24);
}

/** An id as a name that stays inside its folder on every system. */
export function fileNameOf(id: string): string {
  const unsafe = /[^\p{L}\p{M}\p{N}_.@+-]|^[.-]|^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))./giu;
  return id
    .normalize()
    .replace(unsafe, (character) => Buffer.from(character).toString("hex").toUpperCase().replace(/../g, "%$&"));
}
