import type { CallResult } from "../calls/dispatch.js";
import { parseJson } from "../protocol/call.js";
import type { Registry } from "../toolkit/registry.js";

/** A shorter text is a passing remark. Less will do beside the call that finishes the todo list. */
const SHORTEST = { answer: 60, onFinishing: 12 };

/**
 * Models often give their answer and tick off a last todo item in one reply. That is a step like any other, and the
 * "Done." that follows would be all that a script gets to see.
 */
export class EarlyAnswer {
  private held = "";

  constructor(private readonly tools: Pick<Registry, "get">) {}

  /** A step's prose. For an answer, it starts with the last step's if that was the real one. */
  complete(text: string, calls: readonly CallResult[]): string {
    const { held } = this;
    this.held = this.isTidyingUp(text, calls) ? text : "";
    // JSON is an answer however short it is, and prose before it would spoil it.
    const isBrief = text.length < Math.max(SHORTEST.answer, held.length / 2) && parseJson(text) === undefined;
    const isSignOff = held !== "" && calls.length === 0 && isBrief && !text.includes(held);
    return isSignOff ? `${held}\n\n${text}` : text;
  }

  reset(): void {
    this.held = "";
  }

  private isTidyingUp(text: string, calls: readonly CallResult[]): boolean {
    const tools = calls.map(({ tool }) => this.tools.get(tool));
    if (calls.length === 0 || !tools.every((tool) => tool?.effect === "none" && !tool.stopping)) return false;
    const finishes = calls.some(({ details }) => details?.todo?.every(({ done }) => done));
    return text.length >= (finishes ? SHORTEST.onFinishing : SHORTEST.answer);
  }
}
