import { unlessAborted, Watchdog } from "../async/watchdog.js";
import type { Listener } from "../events/emitter.js";
import { type Model, ModelError, type ModelEvent, type ModelRequest } from "../models/model.js";
import { callFromJson, type RawCall } from "../protocol/call.js";
import { type PartialCall, partialFromJson } from "../protocol/partial-call.js";
import { ThoughtScanner } from "../protocol/thought-scanner.js";
import type { Limits } from "../settings/limits.js";
import { type Calls, type Reply, ReplyBuilder } from "./reply.js";

/** After a stopping call, this much more is read in the hope of the usage figures. */
const DRAIN = { characters: 600, ms: 2000 };
/** A cost limit needs those figures, because hidden reasoning shows nowhere else. This is a whole reply's length. */
const DRAIN_FOR_COST = { characters: 128_000, ms: 60_000 };
/** After a look, a call is read up to this length, in case it is another. */
const LONGEST_LOOK = 2000;

interface ReaderParts {
  model: Model;
  limits: Pick<Limits, "firstTokenTimeoutMs" | "idleTimeoutMs" | "maxCost">;
  calls: Calls;
  emit: Listener;
  onPartialCall?: ((call: PartialCall) => void) | undefined;
}

/** Streams one reply through the scanner, and decides how long to wait for more of it. */
export class ReplyReader {
  private readonly scanner: ThoughtScanner;
  private readonly watchdog: Watchdog;
  private readonly builder: ReplyBuilder;
  private readonly drain: typeof DRAIN;
  /** Only the usage figures are still awaited, and their deadline no longer moves. */
  private draining = false;

  constructor(
    private readonly parts: ReaderParts,
    private readonly signal: AbortSignal,
  ) {
    const { calls, model, limits, emit } = parts;
    this.scanner = new ThoughtScanner((tag) => calls.isTool(tag), model);
    this.watchdog = new Watchdog(signal);
    this.drain = Number.isFinite(limits.maxCost) ? DRAIN_FOR_COST : DRAIN;
    const start = (call: RawCall): ReturnType<Calls["start"]> => {
      // Loading the tool may take a while, and that is not the model's silence.
      this.watchdog.pause();
      return calls.start(call);
    };
    this.builder = new ReplyBuilder({ isLook: (name) => calls.isLook(name), start }, emit);
  }

  async read(request: ModelRequest): Promise<Reply> {
    const { reply } = this.builder;
    try {
      await this.stream(request);
    } catch (error) {
      reply.error = this.watchdog.signal.reason ?? error;
    } finally {
      this.watchdog.release();
      this.watchdog.abort();
    }
    await this.finish();
    return { ...reply, text: reply.text.trim(), meantCall: this.scanner.meantCall };
  }

  private async stream(request: ModelRequest): Promise<void> {
    const events = this.parts.model.stream(request, this.watchdog.signal)[Symbol.asyncIterator]();
    this.expectMore();
    let next: Promise<IteratorResult<ModelEvent>> | undefined;
    try {
      while (this.worthReading) {
        next ??= events.next();
        const result = await unlessAborted(this.scanner.unlessDue(next), this.watchdog.signal);
        if (result?.done) return;
        if (result) next = undefined;
        // Held calls that are due come out with any text.
        const event: ModelEvent = result?.value ?? { type: "text", text: "" };
        await this.take(event);
        if (!this.draining) this.setDeadlineAfter(event);
      }
    } finally {
      events.return?.().catch(() => {});
    }
  }

  private get worthReading(): boolean {
    const { surplus, looking } = this.builder;
    return surplus <= Math.max(this.drain.characters, looking && this.scanner.inCall ? LONGEST_LOOK : 0);
  }

  private async take(event: ModelEvent): Promise<void> {
    const { builder, scanner } = this;
    const { reply } = builder;
    if (event.type === "usage") {
      reply.usage = event.usage;
    } else if (event.type === "end") {
      Object.assign(reply, { end: event.reason, unfinished: event.unfinished, detail: event.detail });
    } else if (event.type === "call") {
      reply.size += event.arguments.length;
      await builder.add(scanner.release(true));
      // A model that makes native calls makes them side by side, so none of them ends the reply.
      await builder.add([callFromJson(event.name, event.arguments)], { mayStop: false });
    } else {
      reply.size += event.text.length;
      await builder.add(event.type === "text" ? scanner.push(event.text) : scanner.reason(event.text));
      this.report(event.type === "text" ? event.writing : undefined);
    }
  }

  /** Tells of the call that is being written, natively or in the text. */
  private report(native: { name: string; arguments: string } | undefined): void {
    const { onPartialCall } = this.parts;
    if (!onPartialCall || this.builder.over) return;
    const call = native ? partialFromJson(native.name, native.arguments) : this.scanner.partialCall;
    if (call) onPartialCall({ ...call });
  }

  /** Silence is a failure only while the reply needs more. After that, it just ends the reading. */
  private setDeadlineAfter({ type }: ModelEvent): void {
    const { over, looking } = this.builder;
    this.draining = (over && !looking) || type === "end";
    if (this.draining || (looking && !this.scanner.inCall)) {
      const patience = type === "end" ? 0 : Math.min(this.drain.ms, this.parts.limits.idleTimeoutMs);
      this.watchdog.expect(Math.max(DRAIN.ms, patience), () => undefined);
    } else if (type !== "usage") this.expectMore();
  }

  private expectMore(): void {
    const { firstTokenTimeoutMs, idleTimeoutMs } = this.parts.limits;
    const [ms, setting] =
      this.builder.reply.size === 0 ? [firstTokenTimeoutMs, "first_token"] : [idleTimeoutMs, "idle"];
    const message = `The model sent nothing for ${ms / 1000} s. If it is only slow, raise timeouts.${setting}.`;
    this.watchdog.expect(ms, () => new ModelError("transient", message));
  }

  /** Takes what the scanner still holds. */
  private async finish(): Promise<void> {
    const { builder, scanner, signal } = this;
    const { reply } = builder;
    if (!signal.aborted) await builder.add(scanner.release(reply.end === "complete"));
    if (signal.aborted) reply.end = "interrupted";
    else if (!builder.over) {
      await builder.add(scanner.end());
      reply.endedInCall = reply.problem !== undefined;
    } else if (builder.looking && !scanner.inCall) await builder.add(scanner.end());
    reply.wroteMoreCalls ||= builder.over && scanner.inCall;
  }
}
