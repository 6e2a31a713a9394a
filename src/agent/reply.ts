import { unlessAborted, Watchdog } from "../async/watchdog.js";
import type { CallQueue } from "../calls/call-queue.js";
import type { Listener } from "../events/emitter.js";
import { type Model, ModelError, type ModelEvent, type ModelRequest, type ReportedUsage } from "../models/model.js";
import { callFromJson, type Problem, type RawCall } from "../protocol/call.js";
import { type PartialCall, partialFromJson } from "../protocol/partial-call.js";
import type { Piece } from "../protocol/scanner.js";
import { ThoughtScanner } from "../protocol/thought-scanner.js";
import type { Limits } from "../settings/limits.js";

/** After a stopping call, this much more is read in the hope of the usage figures. */
const DRAIN = { characters: 600, ms: 2000 };
/** A cost limit needs those figures, because hidden reasoning shows nowhere else. This is a whole reply's length. */
const DRAIN_FOR_COST = { characters: 128_000, ms: 60_000 };
/** After a look, a call is read up to this length, in case it is another. */
const LONGEST_LOOK = 2000;
const MOST_LOOKS = 30;

/** What came of one request. */
export interface Reply {
  /** The prose, without the calls. */
  text: string;
  calls: number;
  end: "complete" | "length" | "refusal" | "dropped" | "interrupted";
  /** Why a dropped reply ended. */
  error?: unknown;
  /** As in the model's `end` event. */
  unfinished?: boolean;
  detail?: string;
  problem?: Problem;
  /** The problem is only that the stream ended inside a call. */
  endedInCall?: boolean;
  stoppedBy?: string;
  wroteMoreCalls?: boolean;
  /** The tool of a quoted call that the model seems to have meant. */
  meantCall?: string;
  usage?: ReportedUsage;
  /** Characters received, of every kind. */
  size: number;
}

export type Calls = Pick<CallQueue, "isTool" | "isLook" | "start">;

interface ReaderParts {
  model: Model;
  limits: Pick<Limits, "firstTokenTimeoutMs" | "idleTimeoutMs" | "maxCost">;
  calls: Calls;
  emit: Listener;
  onPartialCall?: ((call: PartialCall) => void) | undefined;
}

/** Streams one reply, passing its prose on and starting each call as soon as it is whole. */
export class ReplyReader {
  private readonly reply: Reply = { text: "", calls: 0, end: "dropped", size: 0 };
  private readonly scanner: ThoughtScanner;
  private readonly watchdog: Watchdog;
  /** Characters received since the call that ended the reply. */
  private drained = 0;
  /** Set while only looks have followed that call. Prose between them counts once another look has come. */
  private looking: { looks: number; prose: string } | undefined;

  constructor(
    private readonly parts: ReaderParts,
    private readonly signal: AbortSignal,
  ) {
    this.scanner = new ThoughtScanner((tag) => parts.calls.isTool(tag), parts.model);
    this.watchdog = new Watchdog(signal);
  }

  async read(request: ModelRequest): Promise<Reply> {
    const { reply } = this;
    try {
      await this.stream(request);
    } catch (error) {
      reply.error = this.watchdog.signal.reason ?? error;
    } finally {
      this.watchdog.release();
      this.watchdog.abort();
    }
    if (!this.signal.aborted) await this.handle(this.scanner.release(reply.end === "complete"), true);
    if (this.signal.aborted) reply.end = "interrupted";
    else if (!this.over) await this.finish();
    else if (this.looking && !this.scanner.inCall) await this.handle(this.scanner.end(), true);
    reply.wroteMoreCalls ||= this.over && this.scanner.inCall;
    return { ...reply, text: reply.text.trim(), meantCall: this.scanner.meantCall };
  }

  /** Whether the rest of the reply, further looks apart, is neither shown nor run. */
  private get over(): boolean {
    return this.reply.stoppedBy !== undefined || this.reply.problem !== undefined;
  }

  private async stream(request: ModelRequest): Promise<void> {
    const { model, limits } = this.parts;
    const events = model.stream(request, this.watchdog.signal)[Symbol.asyncIterator]();
    this.expect(limits.firstTokenTimeoutMs, "first_token");
    const drain = Number.isFinite(limits.maxCost) ? DRAIN_FOR_COST : DRAIN;
    let draining = false;
    let next: Promise<IteratorResult<ModelEvent>> | undefined;
    try {
      while (this.drained <= Math.max(drain.characters, this.looking && this.scanner.inCall ? LONGEST_LOOK : 0)) {
        next ??= events.next();
        const result = await unlessAborted(this.scanner.unlessDue(next), this.watchdog.signal);
        if (result?.done) return;
        if (result) next = undefined;
        // Held calls that are due come out with any text.
        const event: ModelEvent = result?.value ?? { type: "text", text: "" };
        if (event.type === "usage") this.reply.usage = event.usage;
        else if (event.type === "end")
          Object.assign(this.reply, { end: event.reason, unfinished: event.unfinished, detail: event.detail });
        else await this.take(event);
        if (draining) continue;
        draining = (this.over && !this.looking) || event.type === "end";
        const drainMs = event.type === "end" ? DRAIN.ms : Math.max(DRAIN.ms, Math.min(drain.ms, limits.idleTimeoutMs));
        if (draining || (this.looking && !this.scanner.inCall)) this.watchdog.expect(drainMs, () => undefined);
        else if (event.type === "usage") continue;
        else if (this.reply.size === 0) this.expect(limits.firstTokenTimeoutMs, "first_token");
        else this.expect(limits.idleTimeoutMs, "idle");
      }
    } finally {
      events.return?.().catch(() => {});
    }
  }

  private expect(ms: number, setting: string): void {
    const message = `The model sent nothing for ${ms / 1000} s. If it is only slow, raise timeouts.${setting}.`;
    this.watchdog.expect(ms, () => new ModelError("transient", message));
  }

  private async take(event: Exclude<ModelEvent, { type: "usage" | "end" }>): Promise<void> {
    const { length } = event.type === "call" ? event.arguments : event.text;
    this.reply.size += length;
    if (this.over) this.drained += length;
    if (event.type === "call") {
      await this.handle(this.scanner.release(true), true);
      // A model that makes native calls makes them side by side, so none of them ends the reply.
      await this.handle([callFromJson(event.name, event.arguments)], false);
    } else {
      await this.handle(event.type === "text" ? this.scanner.push(event.text) : this.scanner.reason(event.text), true);
      this.report(event.type === "text" ? event.writing : undefined);
    }
  }

  /** Tells of the call that is being written, natively or in the text. */
  private report(native: { name: string; arguments: string } | undefined): void {
    const { onPartialCall } = this.parts;
    if (!onPartialCall || this.over) return;
    const call = native ? partialFromJson(native.name, native.arguments) : this.scanner.partialCall;
    if (call) onPartialCall({ ...call });
  }

  private async finish(): Promise<void> {
    await this.handle(this.scanner.end(), true);
    this.reply.endedInCall = this.reply.problem !== undefined;
  }

  private async handle(pieces: Piece[], mayStop: boolean): Promise<void> {
    const { reply } = this;
    for (const piece of pieces) {
      if (this.over) await this.afterStop(piece);
      else if (piece.type === "problem") reply.problem = piece.problem;
      else if (piece.type === "call") await this.start(piece.call, mayStop);
      else if (piece.type === "thought_end") reply.text = "";
      else this.say(piece);
    }
  }

  private async afterStop(piece: Piece): Promise<void> {
    const { looking } = this;
    if (looking && piece.type === "call" && this.parts.calls.isLook(piece.call.name) && looking.looks < MOST_LOOKS) {
      if (looking.prose.trim()) this.say({ type: "text", text: looking.prose });
      await this.start(piece.call, true);
    } else if (piece.type === "call" || (looking && piece.type === "problem")) {
      this.reply.wroteMoreCalls = true;
      this.looking = undefined;
    } else if (looking && piece.type === "text") looking.prose += piece.text;
  }

  private async start(call: RawCall, mayStop: boolean): Promise<void> {
    this.reply.calls += 1;
    // Loading the tool may take a while, and that is not the model's silence.
    this.watchdog.pause();
    const sequel = await this.parts.calls.start(call);
    if (sequel === "anything" || !mayStop) return;
    this.reply.stoppedBy = call.name;
    this.looking = sequel === "looks" ? { looks: (this.looking?.looks ?? 0) + 1, prose: "" } : undefined;
    this.drained = 0;
  }

  private say(piece: { type: "text" | "reasoning"; text: string }): void {
    if (piece.type === "text") this.reply.text += piece.text;
    if (piece.text) this.parts.emit(piece);
  }
}
