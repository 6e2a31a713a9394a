import { unlessAborted, Watchdog } from "../async/watchdog.js";
import { ModelError, type ModelEvent, type ModelRequest, type ReportedUsage } from "../models/model.js";
import { callFromJson, type Problem, type RawCall } from "../protocol/call.js";
import { type Piece, Scanner } from "../protocol/scanner.js";
import type { Runtime } from "./runtime.js";

/** After a stopping call, this much more is read in the hope of the usage figures. */
const DRAIN = { characters: 600, ms: 2000 };

/** What came of one request. */
export interface Reply {
  /** The prose, without the calls. */
  text: string;
  calls: number;
  end: "complete" | "length" | "refusal" | "dropped" | "interrupted";
  /** Why a dropped reply ended. */
  error?: unknown;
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

/** Starts a call, and says whether it ends the reply. */
export type StartCall = (call: RawCall) => Promise<boolean>;

/** Streams one reply, passing its prose on and starting each call as soon as it is whole. */
export class ReplyReader {
  private readonly reply: Reply = { text: "", calls: 0, end: "dropped", size: 0 };
  private readonly scanner: Scanner;
  private readonly watchdog: Watchdog;
  private drained = 0;

  constructor(
    private readonly runtime: Runtime,
    private readonly start: StartCall,
    private readonly signal: AbortSignal,
  ) {
    this.scanner = new Scanner((tag) => runtime.tools.knows(tag));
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
    if (this.signal.aborted) reply.end = "interrupted";
    else if (!this.over) await this.finish();
    reply.wroteMoreCalls ||= this.over && this.scanner.inCall;
    return { ...reply, text: withoutThought(reply.text).trim(), meantCall: this.scanner.meantCall };
  }

  /** Whether the rest of the reply is neither shown nor run. */
  private get over(): boolean {
    return this.reply.stoppedBy !== undefined || this.reply.problem !== undefined;
  }

  private async stream(request: ModelRequest): Promise<void> {
    const { model, options } = this.runtime.setup;
    const events = model.stream(request, this.watchdog.signal)[Symbol.asyncIterator]();
    this.expect(options.firstTokenTimeoutMs, "first_token");
    let draining = false;
    try {
      while (this.drained <= DRAIN.characters) {
        const { done, value: event } = await unlessAborted(events.next(), this.watchdog.signal);
        if (done) return;
        if (event.type === "usage") this.reply.usage = event.usage;
        else if (event.type === "end") this.reply.end = event.reason;
        else await this.take(event);
        if (draining) continue;
        draining = this.over || event.type === "end";
        if (draining) this.watchdog.expect(DRAIN.ms, () => undefined);
        else if (event.type === "usage") continue;
        else if (this.reply.size === 0) this.expect(options.firstTokenTimeoutMs, "first_token");
        else this.expect(options.idleTimeoutMs, "idle");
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
      // A model that makes native calls makes them side by side, so none of them ends the reply.
      await this.handle([callFromJson(event.name, event.arguments)], false);
    } else {
      await this.handle(event.type === "text" ? this.scanner.push(event.text) : [event], true);
    }
  }

  private async finish(): Promise<void> {
    await this.handle(this.scanner.end(), true);
    this.reply.endedInCall = this.reply.problem !== undefined;
  }

  private async handle(pieces: Piece[], mayStop: boolean): Promise<void> {
    const { reply } = this;
    for (const piece of pieces) {
      if (this.over) {
        reply.wroteMoreCalls ||= piece.type === "call";
      } else if (piece.type === "problem") {
        reply.problem = piece.problem;
      } else if (piece.type === "call") {
        reply.calls += 1;
        // Loading the tool may take a while, and that is not the model's silence.
        this.watchdog.pause();
        if ((await this.start(piece.call)) && mayStop) reply.stoppedBy = piece.call.name;
      } else if (piece.text) {
        if (piece.type === "text") reply.text += piece.text;
        this.runtime.emit(piece);
      }
    }
  }
}

/** Some servers put the opening tag of a thought into the prompt, so the reply has only its end. */
function withoutThought(text: string): string {
  const end = /^<\/think>/m.exec(text);
  if (!end) return text;
  const inFence = text.slice(0, end.index).split(/^```/m).length % 2 === 0;
  return inFence ? text : text.slice(end.index + end[0].length);
}
