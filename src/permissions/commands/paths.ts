import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { ripgrep } from "../../workspace/ripgrep.js";
import type { Objection } from "../approval.js";
import { isFolder, type PathGuard, type Use } from "../paths/path-guard.js";
import type { Reading } from "../programs/reading.js";
import { isStream, movesOf, targetsOf } from "./effects.js";
import type { Part } from "./split.js";
import { programName, reach } from "./words.js";

const MAX_SEARCHED = 200_000;
/** A longer argument is a script or data. No system opens such a path, and following it would take seconds. */
const MAX_PATH_LENGTH = 4096;

type Finding = Objection | undefined;

export function judgePath(use: Use, path: string, guard: PathGuard): Finding {
  return isStream(path) ? undefined : guard.judge(use, path);
}

export async function judgeReading(reading: Reading, cwd: string, guard: PathGuard): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const name of reading.paths) {
    const path = reach(cwd, name);
    const finding = judgePath(reading.use === "list" ? "list" : "read", path, guard);
    findings.push(finding);
    const walks = reading.use === "search" && !finding?.final && guard.restrictsReading && isFolder(path);
    if (walks) findings.push(...(await judgeTree(path, reading.filter ?? [], cwd, guard)));
  }
  return findings;
}

/** Of any other program, only the paths that it is given can be judged, and its directory. */
export function judgeMentions(part: Part, cwd: string, guard: PathGuard): Finding[] {
  const [program = "", ...args] = part.words.map(({ value }) => value ?? "");
  const written = targetsOf(part, cwd);
  const removed = programName(program) === "rm" ? written : movesOf(part, cwd).map(({ from }) => from);
  const inner = removed.flatMap((path) => [".git", ".jeeves"].map((name) => join(path, name))).filter(existsSync);
  const mentioned = args
    .flatMap((word) => [word, /^(?:[\w-]+=@?|@|-[a-zA-Z])(.+)/s.exec(word)?.[1]?.replace(/^~(?=\/)/, homedir()) ?? ""])
    .filter((name) => name && name.length <= MAX_PATH_LENGTH)
    .filter((name) => existsSync(name.includes("/") ? dirname(reach(cwd, name)) : reach(cwd, name)))
    .map((name) => reach(cwd, name))
    .filter((path) => !written.includes(path));
  return [
    guard.judge("list", cwd),
    ...[...written, ...inner].map((path) => judgePath("write", path, guard)),
    ...mentioned.map((path) => judgePath(guard.runsCode(path) ? "write" : "read", path, guard)),
  ];
}

/** A recursive search opens every file under its folder, secrets included. */
async function judgeTree(folder: string, filter: readonly string[], cwd: string, guard: PathGuard): Promise<Finding[]> {
  const flag = guard.policy.mode === "yolo" ? undefined : "--mode yolo";
  const unsure = (why: string): Finding[] => [{ reason: `${guard.workspace.display(folder)} ${why}`, flag }];
  const findings: Finding[] = [];
  let count = 0;
  try {
    const real = guard.workspace.realPath(folder);
    for await (const path of ripgrep(["--files", "--null", ...filter, "--", real], { cwd, separator: "\0" })) {
      if (guard.isGuarded(path)) findings.push(guard.judge("read", path));
      if (++count > MAX_SEARCHED) return [...findings, ...unsure("has too many files to check for secrets")];
    }
  } catch {
    return unsure("could not be checked for secrets");
  }
  return findings;
}
