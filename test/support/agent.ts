import { onTestFinished } from "vitest";
import { Jeeves } from "../../src/agent/jeeves.js";
import type { JeevesOptions } from "../../src/agent/options.js";
import type { AgentEvent } from "../../src/events/events.js";
import type { ModelInfo } from "../../src/models/model.js";
import { promptText, ScriptedModel, type ScriptedReply } from "../../src/models/scripted.js";
import { scratch } from "./scratch.js";

type HarnessOptions = Partial<JeevesOptions> & {
  files?: Record<string, string | Uint8Array>;
  replies?: ScriptedReply[];
  info?: ModelInfo;
};

/** A real agent in a scratch project, with a model whose replies the test supplies. */
export function harness({ files, replies = [], info, ...options }: HarnessOptions = {}) {
  const root = options.cwd ?? scratch(files);
  const model = new ScriptedModel(replies, { info });
  const events: AgentEvent[] = [];
  const agent = new Jeeves({
    client: model,
    primeDirective: "Do the task.",
    retryDelayMs: 0,
    environment: { PATH: process.env.PATH, HOME: scratch(), LANG: "C.UTF-8" },
    ...options,
    cwd: root,
  });
  agent.on((event) => events.push(event));
  onTestFinished(() => agent.close());
  return {
    agent,
    model,
    root,
    events,
    replies,
    /** Takes one step with this reply, and gives its calls' results. */
    async step(reply: ScriptedReply, signal?: AbortSignal) {
      replies.push(reply);
      return (await agent.respondOnce({ signal })).calls;
    },
    /** The whole text of the next prompt. */
    prompt: async () => promptText(await agent.previewPrompt()),
  };
}

/** The XML of a call. A list repeats its parameter. */
export function call(tool: string, args: Record<string, unknown> = {}) {
  const children = Object.entries(args).flatMap(([name, value]) =>
    [value].flat().map((item) => `<${name}>${/^\r?\n/.test(String(item)) ? "\n" : ""}${item}</${name}>`),
  );
  return `<${tool}>${children.join("")}</${tool}>\n`;
}
