import { type Model, ModelError, type ModelEvent, type ModelInfo, type ModelRequest } from "./model.js";

/** A reply's text, an error to throw, the exact events to stream, or a function of the prompt that gives one of those. */
export type ScriptedReply = FixedReply | ((prompt: string) => FixedReply | Promise<FixedReply>);
export type FixedReply = string | Error | readonly (ModelEvent | Error)[];

export interface ScriptOptions {
  /** Characters in each streamed piece. */
  chunkSize?: number;
  info?: ModelInfo;
}

/** A model that plays back prepared replies, to test tools without a key. */
export class ScriptedModel implements Model {
  readonly id = "scripted";
  readonly info: ModelInfo | undefined;
  readonly requests: ModelRequest[] = [];
  private readonly chunkSize: number;

  /** Takes the replies in order, or one function that answers every request. */
  constructor(
    private readonly script: readonly ScriptedReply[] | Exclude<ScriptedReply, FixedReply>,
    { chunkSize = 16, info }: ScriptOptions = {},
  ) {
    this.chunkSize = Math.max(1, chunkSize);
    this.info = info;
  }

  /** The whole text of each request so far. */
  get prompts(): string[] {
    return this.requests.map(promptText);
  }

  async *stream(request: ModelRequest, signal: AbortSignal): AsyncIterable<ModelEvent> {
    const count = this.requests.push(request);
    const next = typeof this.script === "function" ? this.script : this.script[count - 1];
    if (next === undefined) throw new ModelError("fatal", `The script has no reply for request ${count}. Add one.`);
    for (const event of this.events(typeof next === "function" ? await next(promptText(request)) : next)) {
      signal.throwIfAborted();
      if (event instanceof Error) throw event;
      yield event;
    }
  }

  private *events(reply: FixedReply): Iterable<ModelEvent | Error> {
    if (reply instanceof Error) yield reply;
    else if (typeof reply !== "string") yield* reply;
    else {
      for (let at = 0; at < reply.length; at += this.chunkSize) {
        yield { type: "text", text: reply.slice(at, at + this.chunkSize) };
      }
      yield { type: "end", reason: "complete" };
    }
  }
}

export function promptText({ system, blocks }: ModelRequest): string {
  return `${system}\n\n${blocks.map((block) => (block.type === "text" ? block.text : "")).join("")}`;
}
