import type { CallQueue } from "../calls/call-queue.js";
import type { Listener } from "../events/emitter.js";
import type { ReportedUsage } from "../models/model.js";
import type { Problem, RawCall } from "../protocol/call.js";
import type { Piece } from "../protocol/scanner.js";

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

/** Makes a reply of the scanner's pieces: passes the prose on, starts each call, and decides where the reply ends. */
export class ReplyBuilder {
  readonly reply: Reply = { text: "", calls: 0, end: "dropped", size: 0 };
  /** The reply's size at the last call that ended it, or at its problem. */
  private endedAt = 0;
  /** Set while only looks have followed that call. Prose between them counts once another look has come. */
  private looks: { count: number; prose: string } | undefined;

  constructor(
    private readonly calls: Pick<Calls, "isLook" | "start">,
    private readonly emit: Listener,
  ) {}

  /** Whether the rest of the reply, further looks apart, is neither shown nor run. */
  get over(): boolean {
    return this.reply.stoppedBy !== undefined || this.reply.problem !== undefined;
  }

  /** Whether another look would still be run. */
  get looking(): boolean {
    return this.looks !== undefined;
  }

  /** The characters received since the reply was over. */
  get surplus(): number {
    return this.over ? this.reply.size - this.endedAt : 0;
  }

  /** Without `mayStop`, no call among the pieces ends the reply. */
  async add(pieces: Piece[], { mayStop = true } = {}): Promise<void> {
    for (const piece of pieces) {
      if (this.over) await this.afterEnd(piece);
      else if (piece.type === "problem") this.end({ problem: piece.problem });
      else if (piece.type === "call") await this.start(piece.call, mayStop);
      else if (piece.type === "thought_end") this.reply.text = "";
      else this.say(piece);
    }
  }

  private async afterEnd(piece: Piece): Promise<void> {
    const { looks } = this;
    if (looks && piece.type === "call" && this.calls.isLook(piece.call.name) && looks.count < MOST_LOOKS) {
      if (looks.prose.trim()) this.say({ type: "text", text: looks.prose });
      await this.start(piece.call, true);
    } else if (piece.type === "call" || (looks && piece.type === "problem")) {
      this.reply.wroteMoreCalls = true;
      this.looks = undefined;
    } else if (looks && piece.type === "text") looks.prose += piece.text;
  }

  private async start(call: RawCall, mayStop: boolean): Promise<void> {
    this.reply.calls += 1;
    const sequel = await this.calls.start(call);
    if (sequel === "anything" || !mayStop) return;
    this.looks = sequel === "looks" ? { count: (this.looks?.count ?? 0) + 1, prose: "" } : undefined;
    this.end({ stoppedBy: call.name });
  }

  private end(cause: Pick<Reply, "stoppedBy" | "problem">): void {
    Object.assign(this.reply, cause);
    this.endedAt = this.reply.size;
  }

  private say(piece: { type: "text" | "reasoning"; text: string }): void {
    if (piece.type === "text") this.reply.text += piece.text;
    if (piece.text) this.emit(piece);
  }
}
