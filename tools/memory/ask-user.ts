import * as z from "zod";
import type { Effect } from "../../src/permissions/gate.js";
import { Tool, type ToolContext } from "../../src/toolkit/tool.js";
import { say } from "./words.js";

const parameters = z.object({ question: z.string().min(1), option: z.array(z.string()).default([]) });

/** Puts a question to the user, through the agent's `ask` option. */
export class AskUserTool extends Tool<z.output<typeof parameters>> {
  readonly stopToken = "</ask_user>";
  override effect: Effect = "none";
  override readonly parameters = parameters;

  get systemDescription(): string {
    return say("ask_user");
  }

  async execute({ question, option }: z.output<typeof parameters>, context: ToolContext): Promise<string> {
    const answer = await context.ask({ text: question, options: option });
    if (!answer?.trim()) return say("ask_nobody");
    // The answer is part of the request, so it must outlast any fold.
    context.agent.steer(say("ask_kept", { question, answer }));
    return say("ask_answer", { answer });
  }
}
