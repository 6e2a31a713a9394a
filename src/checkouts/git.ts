import { execFile } from "node:child_process";
import { devNull } from "node:os";
import { hasCode, JeevesError } from "../errors.js";
import { oneLine } from "../text/shorten.js";

/** The variables that git is run with, and what cancels it. */
export interface GitContext {
  environment: NodeJS.ProcessEnv;
  signal?: AbortSignal;
}

export interface GitCall extends GitContext {
  cwd: string;
  input?: string | Buffer;
  /** An index file other than the repository's own. */
  index?: string;
}

/** Git ran, and said no. */
export class GitError extends JeevesError {
  override name = "GitError";
}

/** Whatever a repository or the user's own settings say, no hook runs, no download stalls for ever and nothing lingers. */
const SETTINGS = [
  `core.hooksPath=${devNull}`,
  "core.fsmonitor=false",
  "core.splitIndex=false",
  "core.safecrlf=false",
  "http.lowSpeedLimit=1",
  "http.lowSpeedTime=300",
  "init.defaultRefFormat=files",
  "gc.auto=0",
  "maintenance.auto=false",
].flatMap((setting) => ["-c", setting]);

/** Set when Jeeves runs from a git hook, these would aim every command at the user's repository. */
const AIMING = /^GIT_(DIR|COMMON_DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|PREFIX)$/;

/** Runs git and gives its output. */
export function git(args: readonly string[], { cwd, environment, signal, input, index }: GitCall): Promise<Buffer> {
  const env = { ...unaimed(environment), GIT_INDEX_FILE: index, GIT_TERMINAL_PROMPT: "0", GIT_OPTIONAL_LOCKS: "0" };
  const options = { env, signal, encoding: "buffer", maxBuffer: Number.POSITIVE_INFINITY, windowsHide: true } as const;
  return new Promise((resolve, reject) => {
    const child = execFile("git", ["-C", cwd, ...SETTINGS, ...args], options, (error, output, complaint) => {
      if (!error) resolve(output);
      else if (hasCode(error, "ENOENT")) reject(new JeevesError("This needs git. Install it, or put it on the PATH."));
      else if (typeof error.code !== "number") reject(error);
      else reject(new GitError(`git: ${oneLine(complaint.toString().replace(/^(fatal|error): /gm, ""), 400)}`));
    });
    child.stdin?.on("error", () => {}).end(input);
  });
}

/** For a question whose answer may be no. */
export function ifAny<Result>(answer: Promise<Result>): Promise<Result | undefined> {
  return answer.catch((error: unknown) => {
    if (error instanceof GitError) return undefined;
    throw error;
  });
}

/** The items of git's output, by line or, after `-z`, by NUL. */
export function itemsOf(output: Buffer, separator: "\n" | "\0"): string[] {
  return output.toString().split(separator).slice(0, -1);
}

export function unaimed(environment: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(environment).filter(([name]) => !AIMING.test(name)));
}
