import words from "../../../prompts/plan.md";
import { phrases } from "../../text/phrases.js";
import { Tool } from "../../toolkit/tool.js";

export const say = phrases(words);

/** Tells the model that it is planning. It is passive, so in any other mode it adds nothing to the prompt. */
export class PlanningStatus extends Tool {
  readonly stopToken = "</planning_status>";
  override readonly effect = "none";
  override readonly metadata = { passive: true };

  constructor(private readonly planning: () => boolean) {
    super();
  }

  get systemDescription(): string {
    return "";
  }

  override get statusPrompt(): string {
    return this.planning() ? say("planning") : "";
  }

  execute(): string {
    return this.statusPrompt;
  }
}
