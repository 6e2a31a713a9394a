import { readFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import type * as z from "zod";
import { isRemote, localCommit } from "../checkouts/from-ref.js";
import { type GitContext, git, ifAny } from "../checkouts/git.js";
import { hasCode, messageOf, UsageError } from "../errors.js";
import { isRecord, parseJson } from "../protocol/call.js";
import { oneLine } from "../text/shorten.js";
import { decodeText } from "../workspace/text-file.js";
import { Workspace } from "../workspace/workspace.js";
import { TASK, type Task } from "./task.js";

const MOST_PROBLEMS = 10;
const SHAPE = 'Each line is one JSON object: {"id": …, "task": …, "repo": …, "ref": …}.';

export type ListedTask = Task & { line: number };

/** Standard input or a pipe, which is in no folder that results or relative paths could start from. */
export function isPiped(path: string): boolean {
  return /^(-|\/dev\/(stdin|fd\/\d+)|\/proc\/self\/fd\/\d+)$/.test(path);
}

/** Reads a file of tasks, one a line. If any line is bad, all such lines are named and no task is returned. */
export async function readTasks(path: string, cwd: string): Promise<ListedTask[]> {
  const { text, doubtful } = await readText(path);
  if (Array.isArray(parseJson(text))) {
    throw new UsageError(`${path} is a JSON array. ${SHAPE} jq -c '.[]' converts it.`);
  }
  const folder = new Workspace(isPiped(path) ? cwd : dirname(resolve(path)));
  const tasks = new Map<string, ListedTask>();
  const problems: string[] = [];
  for (const [index, line] of text.split("\n").entries()) {
    if (!line.trim()) continue;
    try {
      if (doubtful?.test(line)) throw new UsageError("it is not valid UTF-8. Save the file as UTF-8.");
      const task = parseTask(line.trim(), cwd);
      // Ids become file names, and many file systems ignore case.
      const key = task.id.normalize().toLowerCase();
      const twin = tasks.get(key);
      if (twin) throw new UsageError(`line ${twin.line} has the id "${oneLine(twin.id, 60)}" too.`);
      tasks.set(key, { ...task, repo: isRemote(task.repo) ? task.repo : folder.resolve(task.repo), line: index + 1 });
    } catch (error) {
      const problem = error instanceof SyntaxError ? `it is not JSON (${error.message}).` : messageOf(error);
      problems.push(`line ${index + 1}: ${problem}`);
    }
  }
  refuse(path, problems, SHAPE);
  if (tasks.size === 0) throw new UsageError(`${path} has no tasks. ${SHAPE}`);
  return [...tasks.values()];
}

/** Checks the repositories and refs that are on this machine. */
export async function checkRefs(path: string, tasks: readonly ListedTask[], context: GitContext): Promise<void> {
  const verdicts = new Map<string, string | undefined>();
  const problems: string[] = [];
  for (const { repo, ref, line } of tasks.filter(({ repo }) => !isRemote(repo))) {
    const key = `${ref} ${repo}`;
    if (!verdicts.has(key)) verdicts.set(key, await localCommit(repo, ref, context).then(() => undefined, messageOf));
    if (verdicts.get(key)) problems.push(`line ${line}: ${verdicts.get(key)}`);
  }
  context.signal?.throwIfAborted();
  refuse(path, problems, 'With no "repo", a task uses the current folder. A relative one starts from the file.');
}

/** The folders whose HEAD a task starts from, and which have changes that it will therefore lack. */
export async function withUncommittedWork(tasks: readonly Task[], context: GitContext): Promise<string[]> {
  const found: string[] = [];
  for (const cwd of new Set(tasks.flatMap(({ repo, ref }) => (ref === "HEAD" && !isRemote(repo) ? repo : [])))) {
    const changes = await ifAny(git(["status", "--porcelain", "--untracked-files=no"], { ...context, cwd }));
    if (changes?.length) found.push(cwd);
  }
  return found;
}

/** JSON declares no code page, and a guess could change a task's words. */
async function readText(path: string): Promise<{ text: string; doubtful?: RegExp }> {
  const bytes = await (path === "-" ? buffer(process.stdin) : readFile(path)).catch((error: unknown) => {
    if (hasCode(error, "EISDIR")) throw new UsageError(`${path} is a folder. Give a file of tasks. ${SHAPE}`);
    const why = hasCode(error, "ENOENT") ? "there is no such file" : messageOf(error);
    throw new UsageError(`${path} cannot be read: ${why}.`);
  });
  const file = await decodeText(bytes);
  if (!file) throw new UsageError(`${path} is not text. ${SHAPE}`);
  const damaged = file.encoding.name === "UTF-8" && !Buffer.from(bytes.toString()).equals(bytes);
  return { text: file.text, doubtful: file.encoding.guessed ? /\P{ASCII}/u : damaged ? /\uFFFD/ : undefined };
}

function parseTask(line: string, cwd: string): Task {
  const value: unknown = JSON.parse(line);
  if (!isRecord(value)) throw new UsageError("it is not an object.");
  const id = Number.isSafeInteger(value.id) ? String(value.id) : value.id;
  const { data, error } = TASK.safeParse({ ...value, id, repo: value.repo ?? cwd, ref: value.ref ?? "HEAD" });
  if (data) return data;
  throw new UsageError(`${[...new Set(error.issues.map((issue) => describe(issue, value)))].join("; ")}.`);
}

function describe(issue: z.core.$ZodIssue, value: Record<string, unknown>): string {
  if (issue.code === "unrecognized_keys") return `there is no field "${oneLine(issue.keys.join('", "'), 100)}"`;
  const field = String(issue.path[0]);
  return field in value ? `"${field}" must be ${issue.message}` : `"${field}" is missing`;
}

function refuse(path: string, problems: readonly string[], advice: string): void {
  if (problems.length === 0) return;
  const more = problems.length > MOST_PROBLEMS ? [`and ${problems.length - MOST_PROBLEMS} more lines`] : [];
  const lines = [...problems.slice(0, MOST_PROBLEMS), ...more].map((problem) => `  ${problem}`);
  throw new UsageError([`Nothing was started, because of these lines of ${path}:`, ...lines, advice].join("\n"));
}
