import { unifiedDiff } from "../workspace/line-diff.js";
import { decodeText } from "../workspace/text-file.js";
import { type FileState, sameState } from "./file-state.js";
import { INCOMPLETE } from "./report.js";
import { byPath, type Change, findCopy, type RecordedRequest } from "./request-log.js";

/** The agent's changes in `requests`, which are oldest first. What others changed in between is left out. */
export function diffOf(requests: readonly RecordedRequest[]): string {
  const paths = [...byPath(requests.flatMap(({ changes }) => changes))].sort(([one], [other]) =>
    one < other ? -1 : 1,
  );
  const logs = requests.flatMap((request) => request.logs);
  let text = "";
  for (const change of paths.flatMap(([, steps]) => joined(steps))) text += describe(change, logs);
  return requests.some(({ incomplete }) => incomplete) ? `${text}${INCOMPLETE}\n` : text;
}

/** Joins the steps that follow on from each other. A step that a scan saw a second time replaces those it covers. */
function joined(steps: readonly Change[]): Change[] {
  const runs: Change[] = [];
  for (const step of steps) {
    const last = runs.at(-1);
    if (last && (sameState(last.after, step.before) || sameState(last.before, step.before))) last.after = step.after;
    else runs.push({ ...step });
  }
  return runs.filter(({ before, after }) => !sameState(before, after));
}

function describe({ path, before, after }: Change, logs: RecordedRequest["logs"]): string {
  const [old, next] = [textOf(before, logs), textOf(after, logs)];
  if (old === null || next === null) return `${path} changed; it is binary, too large or not on record\n`;
  if (old !== next) return unifiedDiff(path, old, next);
  if (before.kind !== "file" || after.kind !== "file") return "";
  if (before.hash !== after.hash) return `${path} changed its line endings or encoding\n`;
  return `${path} changed its mode from ${before.mode.toString(8)} to ${after.mode.toString(8)}\n`;
}

/** Undefined where there is no file, and null where there is one that cannot be shown. */
function textOf(state: FileState, logs: RecordedRequest["logs"]): string | undefined | null {
  if (state.kind === "absent" || state.kind === "folder") return undefined;
  if (state.kind === "link") return `link to ${state.target}\n`;
  if (state.kind === "unknown") return null;
  const copy = findCopy(logs, state);
  return (copy && decodeText(copy)?.text) ?? null;
}
