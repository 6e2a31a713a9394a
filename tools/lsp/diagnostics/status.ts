import type { Workspace } from "../../../src/workspace/workspace.js";
import { counted, pathText } from "../../files/words.js";
import { say } from "../words.js";
import type { Outcome } from "./live-findings.js";

const MAX_SHOWN = 20;
/** So that one broken file does not hide the others. */
const MIN_SHOWN_PER_FILE = 3;

/** What the model is told of one server's outcome. */
export function statusOf(name: string, outcome: Outcome | undefined, workspace: Workspace): string {
  const server = say("server", { name });
  if (!outcome) return say("pending", { server });
  if ("failure" in outcome) return say("failed", { server });
  const { texts, newErrors, olderErrors, uncheckedFiles } = outcome.findings;
  const older = [
    olderErrors > 0 ? ` ${say("older", { count: olderErrors })}` : "",
    uncheckedFiles > 0 ? ` ${say("unchecked", { count: uncheckedFiles })}` : "",
  ].join("");
  const count = [...newErrors.values()].flat().length;
  if (count === 0)
    return texts.size > 0 ? say("no-new-errors", { server, files: counted(texts.size, "file"), older }) : "";

  const perFile = count > MAX_SHOWN ? Math.max(MIN_SHOWN_PER_FILE, Math.floor(MAX_SHOWN / newErrors.size)) : count;
  const lines = [...newErrors].flatMap(([path, problems]) =>
    problems
      .slice(0, perFile)
      .map(({ line, message, source }) => `${pathText(workspace.display(path))}:${line}: ${message}\n    ${source}`),
  );
  const shown = lines.slice(0, MAX_SHOWN);
  if (count > shown.length) shown.push(say("more-errors", { count: count - shown.length }));
  return say("new-errors", { server, count, older, errors: shown.join("\n") });
}
