import type { Listener } from "../events/emitter.js";
import { announcesAction } from "../protocol/announcement.js";
import { foreignCallIn, hasMistralCall, isOnlyCall } from "../protocol/foreign-call.js";
import { correction } from "../text/corrections.js";
import { oneLine } from "../text/shorten.js";
import type { Registry } from "../toolkit/registry.js";
import type { Reply } from "./reply.js";

/** Finds what the model must be told about its replies. A reply with no call and nothing to correct is the answer. */
export class Corrector {
  /** The last reply may have been an answer, and was questioned. If the model insists, it is one. */
  private doubted = false;

  constructor(
    private readonly tools: Pick<Registry, "knows" | "names">,
    private readonly emit: Listener,
  ) {}

  correct(reply: Reply, signal: AbortSignal): string[] {
    const { tools } = this;
    const corrections = correctionsFor(signal.aborted ? { ...reply, end: "interrupted" } : reply, () => tools.names());
    const doubt = reply.calls === 0 && corrections.length === 0 ? this.doubtAbout(reply) : undefined;
    if (doubt) corrections.push(doubt);
    this.doubted = doubt !== undefined;
    for (const text of signal.aborted ? [] : corrections) {
      this.emit({ type: "notice", level: "info", text: `Told the model: ${text}` });
    }
    return corrections;
  }

  private doubtAbout({ text, meantCall }: Reply): string | undefined {
    const quoted = meantCall ?? foreignCallIn(text, (name) => this.tools.knows(name));
    // A reply that is nothing but a call is no answer, however often it comes.
    if (quoted && (!this.doubted || isOnlyCall(text))) return correction("quoted", { tool: quoted });
    if (hasMistralCall(text)) return correction("own_syntax", { tool: "TOOL_CALLS" });
    return !this.doubted && announcesAction(text) ? correction("announced") : undefined;
  }
}

function correctionsFor(reply: Reply, toolNames: () => string): string[] {
  const { end, problem, stoppedBy } = reply;
  if (end === "interrupted") return [correction("interrupted")];
  if (stoppedBy) return reply.wroteMoreCalls ? [correction("after_stop", { tool: stoppedBy })] : [];
  const cause = end === "length" || end === "dropped" ? correction(end) : undefined;
  if (cause && problem && reply.endedInCall) return [correction("cut_call", { tool: problem.tool, cause })];
  if (problem) return [correction(problem.kind, { ...problem, tools: toolNames() })];
  if (cause) return [correction("cut_reply", { cause })];
  return reply.unfinished && reply.calls === 0
    ? [correction("unfinished", { finish: oneLine(reply.detail ?? "", 80) })]
    : [];
}
