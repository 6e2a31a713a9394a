import { homedir } from "node:os";
import { dirname, join } from "node:path";
import type { Objection } from "../approval.js";
import type { PathRules } from "../paths/path-rules.js";
import { isPath, reach, statsOf } from "../paths/walk.js";
import { everyGitFile } from "../programs/git-files.js";
import type { CommandLine, Part } from "./command-line.js";
import { fillsFolders, movesOf, targetsOf } from "./effects.js";
import { habitsOf } from "./habits.js";
import { programName } from "./words.js";

type Finding = Objection | undefined;

/** Judges a program that is not known to only read. All that can be seen is what it names, and its directory. */
export async function judgeMentions(part: Part, cwd: string, rules: PathRules): Promise<Finding[]> {
  const [program = "", ...args] = part.words.map(({ value }) => value ?? "");
  const written = new Set(targetsOf(part, cwd));
  const removed = programName(program) === "rm" ? [...written] : movesOf(part, cwd).map(({ from }) => from);
  const inner = removed.flatMap((path) => [".git", ".jeeves"].map((name) => join(path, name))).filter(statsOf);
  const names = [...new Set(args.flatMap(namesIn))].filter(isPath);
  const mentioned = names
    .filter((name) => statsOf(name.includes("/") ? dirname(reach(cwd, name)) : reach(cwd, name)))
    .map((name) => reach(cwd, name))
    .filter((path) => !written.has(path));
  const findings = [
    rules.judge("list", cwd),
    ...[...written, ...inner].map((path) => rules.judge("write", path)),
    ...mentioned.map((path) => rules.judge(rules.guard.runsCode(path) ? "write" : "read", path)),
  ];
  if (!rules.guard.hasPathRules) return findings;
  for (const path of fillsFolders(part) ? written : []) findings.push(await rules.judgeFolder("write", path));
  return [...findings, ...(await judgeByRules(part, cwd, rules))];
}

/** Names can reach a program by way of a variable, a pipe or a here-document, so then those count as its own. */
export async function judgeLooseNames(line: CommandLine, start: string, rules: PathRules): Promise<Finding[]> {
  const unknown = line.parts.filter((part) => !part.reading);
  if (!rules.guard.hasPathRules || (unknown.length === 0 && !line.doubt)) return [];
  const hidden =
    line.redirectsBlindly ||
    unknown.some(
      ({ words, setsVariables }) => setsVariables || words.some(({ value, files }) => value === undefined && !files),
    );
  const takesInput = unknown.some((part) => habitsOf(part).use !== "none");
  const echoed = line.parts.flatMap(({ words: [program, ...args] }) =>
    /^(echo|printf)$/.test(program?.value ?? "") && line.feeds ? args.flatMap(({ value }) => value ?? []) : [],
  );
  const words = hidden || line.opaque ? line.words : takesInput ? echoed : [];
  const findings: Finding[] = [];
  for (const cwd of new Set([start, ...line.parts.flatMap(({ cwd }) => cwd ?? [])])) {
    findings.push(...(await rules.judgeWords("write", words.flatMap(namesIn), cwd)));
    if (takesInput || line.opaque) findings.push(...(await rules.judgeTexts("write", line.documents, cwd)));
  }
  for (const { reading } of hidden ? line.parts : []) {
    if (reading?.prints) findings.push(...(await rules.judgeChanged(reading.prints, true)));
  }
  return findings;
}

/** The user's own path rules hold whichever program it is. Unless its habits are known, it may change what it names. */
async function judgeByRules(part: Part, cwd: string, rules: PathRules): Promise<Finding[]> {
  const { use, words, folders, showsHistory } = habitsOf(part);
  const findings: Finding[] = [];
  for (const files of new Set(part.words.map((word) => word.files))) {
    if (files) findings.push(...(await rules.judgeChanged(files, true, use === "read" ? use : "write")));
  }
  if (part.deletes) return [...findings, ...(await rules.judgeChanged(part.deletes, false))];
  const program = part.words[0]?.value ?? "";
  if (program.includes("/")) findings.push(...(await rules.judgeWords("read", [program], cwd)));
  if (use === "none") return findings;
  const names = words.flatMap(namesIn);
  findings.push(...(await rules.judgeWords(use, names, cwd, folders)));
  if (showsHistory) findings.push(...(await rules.judgeFiles("read", everyGitFile(cwd))));
  return findings;
}

/** A word, and the path that it may carry as in `--out=x`, `-ox` or `@x`. */
function namesIn(word: string): string[] {
  const carried = /^(?:[\w-]+=@?|@|-[a-zA-Z])(.+)/s.exec(word)?.[1]?.replace(/^~(?=\/)/, homedir());
  return carried ? [word, carried] : word ? [word] : [];
}
