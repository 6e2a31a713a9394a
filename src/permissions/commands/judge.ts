import { oneLine } from "../../text/shorten.js";
import { allowFlag, type Grant, type Objection } from "../approval.js";
import type { Access, ToolIdentity } from "../gate.js";
import type { PathGuard } from "../paths/path-guard.js";
import { PathRules } from "../paths/path-rules.js";
import { isPath, reach } from "../paths/walk.js";
import { uncommittedFiles } from "../programs/git-files.js";
import type { Reading } from "../programs/reading.js";
import { whilePlanning } from "../rules/policy.js";
import type { Rule } from "../rules/rules.js";
import type { CommandLine, Part } from "./command-line.js";
import { outputsOf } from "./effects.js";
import { judgeLooseNames, judgeMentions } from "./mentions.js";
import { allows, familyOf, restricts, restrictsText } from "./patterns.js";
import { split } from "./split.js";

const MAX_SHOWN = 80;

type CommandAccess = Extract<Access, { kind: "command" }>;
type Finding = Objection | undefined;

/** Judges every program that a command would run, and every path that can be seen in it. */
export async function judgeCommand(tool: ToolIdentity, access: CommandAccess, guard: PathGuard): Promise<Finding[]> {
  const { policy } = guard;
  const line = split(access.command, access.cwd);
  const patterns = policy.allowed.filter((rule) => rule.covers(tool)).map(({ pattern }) => pattern ?? "*");
  const allowedWhole = policy.mode === "yolo" || patterns.includes("*") || patterns.includes(access.command.trim());
  const writes = outputsOf(line);
  const findings: Finding[] = [
    ...policy.disallowed.map((rule) => judgeRestriction(rule, tool, access.command, line, true)),
    ...policy.needsApproval.map((rule) => judgeRestriction(rule, tool, access.command, line, false)),
  ];
  if (policy.mode === "plan") {
    const change = whyNotReadOnly(line, guard);
    if (change) return [...findings, whilePlanning(policy, change)];
  }
  if (line.doubt && !allowedWhole) findings.push({ reason: oneLine(line.doubt, 200), flag: allowFlag(tool.name) });
  for (const part of line.parts) {
    const listed = allowedWhole || patterns.some((pattern) => allows(pattern, part));
    // Once it is redirected to a file, a read-only program is a way to write.
    if (!listed && (!part.reading || writes.length > 0)) findings.push(judgeProgram(tool, part, line, access, guard));
  }
  if (findings.some((finding) => finding?.final)) return findings;
  const edits = allowedWhole ? [] : writes.map((path) => judgeRedirectedEdit(path, guard));
  return [...findings, ...(await judgePaths(line, access.cwd, new PathRules(guard))), ...edits];
}

async function judgePaths(line: CommandLine, start: string, rules: PathRules): Promise<Finding[]> {
  const findings: Finding[][] = [line.redirections.map(({ use, path }) => rules.judge(use, path))];
  let gitChanged = false;
  for (const part of line.parts) {
    const { reading, cwd = start, words } = part;
    findings.push(reading ? await judgeReading(reading, cwd, rules) : await judgeMentions(part, cwd, rules));
    const isGit = words[0]?.value === "git";
    // After `git add -A`, a diff shows files that it would not show now, and git hands their names to xargs.
    const followsGit = isGit || words.some(({ piped }) => piped);
    if (gitChanged && followsGit && reading?.reaches && rules.guard.hasPathRules) {
      findings.push(await rules.judgeFiles("read", uncommittedFiles(cwd)));
    }
    gitChanged ||= isGit && !reading;
  }
  return [...findings.flat(), ...(await judgeLooseNames(line, start, rules))];
}

async function judgeReading({ use, paths, reaches }: Reading, cwd: string, rules: PathRules): Promise<Finding[]> {
  const findings = paths.filter(isPath).map((name) => rules.judge(use, reach(cwd, name)));
  if (!reaches || findings.some((finding) => finding?.final)) return findings;
  return [...findings, ...(await rules.judgeFiles(use, reaches))];
}

function whyNotReadOnly(line: CommandLine, guard: PathGuard): string | undefined {
  const [output] = outputsOf(line);
  if (output) return `it writes to ${guard.workspace.display(output)}`;
  const unknown = line.parts.find(({ reading }) => !reading);
  if (line.doubt) return oneLine(line.doubt, 200);
  return unknown && `\`${oneLine(unknown.source, MAX_SHOWN)}\` is not known to only read`;
}

function judgeRestriction(rule: Rule, tool: ToolIdentity, command: string, line: CommandLine, final: boolean): Finding {
  const { pattern, text } = rule;
  if (pattern === undefined || !rule.covers(tool)) return undefined;
  const fits = line.parts.map((part) => restricts(pattern, part));
  // A rule such as `curl * | sh` or `NODE_ENV=production make` is about more than one program's words.
  if (/[|&;<>]|^\w+=/.test(pattern) && restrictsText(pattern, command)) fits.push("yes");
  if (final && fits.includes("yes")) return { reason: `it is disallowed by ${text}`, final };
  if (fits.includes("yes")) return { reason: `${text} is on the needs-approval list` };
  if (!fits.includes("maybe") && !line.opaque) return undefined;
  return { reason: `it may fall under ${text}, which is on the ${final ? "disallowed" : "needs-approval"} list` };
}

function judgeProgram(
  tool: ToolIdentity,
  part: Part,
  line: CommandLine,
  access: CommandAccess,
  guard: PathGuard,
): Finding {
  const family = familyOf(part);
  // `python3` alone says nothing of the script that is piped into it.
  const [text, cwd] = line.feeds ? [access.command, access.cwd] : [part.source, part.cwd];
  const grant: Grant = family
    ? { kind: "command-prefix", subject: family, label: `\`${family}\` commands` }
    : { kind: "command", subject: JSON.stringify([text, cwd]), label: `exactly \`${oneLine(text, MAX_SHOWN)}\`` };
  if (guard.grants.of(grant.kind).has(grant.subject)) return undefined;
  const isShort = part.source.length <= MAX_SHOWN && !part.source.includes("\n");
  const pattern = family ? `${family} *` : isShort ? part.source : `${part.source.split(/\s/)[0]} *`;
  return {
    reason: `it runs \`${oneLine(part.source, MAX_SHOWN)}\``,
    flag: allowFlag(line.doubt ? tool.name : `${tool.name}(${pattern})`),
    grant,
  };
}

/** "Always" on a command covers the one file that it writes, not every edit. */
function judgeRedirectedEdit(path: string, guard: PathGuard): Finding {
  const objection = guard.judge("write", path) ? undefined : guard.judgeEdit(path);
  return objection && { ...objection, grant: guard.grantFor("write", guard.workspace.realPath(path)) };
}
