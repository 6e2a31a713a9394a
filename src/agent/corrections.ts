import type { Listener } from "../events/emitter.js";
import { foreignCallIn } from "../protocol/foreign-call.js";
import { correction } from "../text/corrections.js";
import type { Registry } from "../toolkit/registry.js";
import type { Reply } from "./reply.js";

/** Finds what the model must be told about its replies. A reply with no call and nothing to correct is the answer. */
export class Corrector {
  private toldOfQuoting = false;

  constructor(
    private readonly tools: Pick<Registry, "knows" | "names">,
    private readonly emit: Listener,
  ) {}

  correct(reply: Reply, signal: AbortSignal): string[] {
    const { tools } = this;
    const corrections = correctionsFor(signal.aborted ? { ...reply, end: "interrupted" } : reply, () => tools.names());
    const doubted = reply.calls === 0 && corrections.length === 0 && !this.toldOfQuoting;
    const quoted = doubted ? (reply.meantCall ?? foreignCallIn(reply.text, (name) => tools.knows(name))) : undefined;
    if (quoted) corrections.push(correction("quoted", { tool: quoted }));
    this.toldOfQuoting = quoted !== undefined;
    for (const text of signal.aborted ? [] : corrections) {
      this.emit({ type: "notice", level: "info", text: `Told the model: ${text}` });
    }
    return corrections;
  }
}

function correctionsFor(reply: Reply, toolNames: () => string): string[] {
  const { end, problem, stoppedBy } = reply;
  if (end === "interrupted") return [correction("interrupted")];
  if (stoppedBy) return reply.wroteMoreCalls ? [correction("after_stop", { tool: stoppedBy })] : [];
  const cause = end === "length" || end === "dropped" ? correction(end) : undefined;
  if (cause && problem && reply.endedInCall) return [correction("cut_call", { tool: problem.tool, cause })];
  if (problem) return [correction(problem.kind, { ...problem, tools: toolNames() })];
  return cause ? [correction("cut_reply", { cause })] : [];
}
