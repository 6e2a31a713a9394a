import * as z from "zod";
import type { Jeeves } from "../../src/agent/jeeves.js";
import type { JeevesOptions } from "../../src/agent/options.js";
import { ToolError } from "../../src/errors.js";
import { Tool, type ToolContext } from "../../src/toolkit/tool.js";
import { familySettings } from "./family.js";
import { say } from "./words.js";

const EFFORTS = ["low", "medium", "high"] as const;
/** With fewer, the model could not write the call that raises the limit again. */
const FEWEST_OUTPUT_TOKENS = 256;
/** The limit for a user who has set none. */
const USUAL_OUTPUT_TOKENS = 32_000;

const parameters = z.object({
  max_output_tokens: z.int().min(FEWEST_OUTPUT_TOKENS).optional(),
  effort: z.enum(EFFORTS).optional(),
});

type Dials = Pick<JeevesOptions, "maxOutputTokens" | "effort">;

/** Tells the model about itself, and lets it turn two dials up to where the user left them. */
export class SelfInfoTool extends Tool<z.output<typeof parameters>> {
  readonly stopToken = "</self_info>";
  override effect = "none" as const;
  override readonly parameters = parameters;
  /** The user's values, and the model's own that replaced them. */
  #last: { users: Dials; own: Dials } = { users: {}, own: {} };

  get systemDescription(): string {
    return say("self_info");
  }

  execute({ max_output_tokens, effort }: z.output<typeof parameters>, { agent }: ToolContext): string {
    const users = {
      maxOutputTokens: this.#usersValue(agent, "maxOutputTokens"),
      effort: this.#usersValue(agent, "effort"),
    };
    const modelsMost = agent.model.info?.maxOutputTokens ?? Number.POSITIVE_INFINITY;
    const most = {
      maxOutputTokens: Math.min(users.maxOutputTokens ?? USUAL_OUTPUT_TOKENS, modelsMost),
      effort: users.effort ?? "high",
    };
    if (max_output_tokens && max_output_tokens > most.maxOutputTokens) {
      throw new ToolError(say("over_limit", { dial: "max_output_tokens", most: most.maxOutputTokens }));
    }
    if (effort && EFFORTS.indexOf(effort) > EFFORTS.indexOf(most.effort)) {
      throw new ToolError(say("over_limit", { dial: "effort", most: most.effort }));
    }
    const { options } = agent;
    const own = { maxOutputTokens: max_output_tokens ?? options.maxOutputTokens, effort: effort ?? options.effort };
    agent.configure(own);
    this.#last = { users, own };
    return describe(agent, most);
  }

  /** A value that is not the model's own last choice has been set by the user since. */
  #usersValue<Dial extends keyof Dials>({ options }: Jeeves, dial: Dial): Dials[Dial] {
    const now: Dials = options;
    return now[dial] === this.#last.own[dial] ? this.#last.users[dial] : now[dial];
  }
}

function describe(agent: Jeeves, most: Required<Dials>): string {
  const { options, model, usage } = agent;
  const dollars = (amount: number | null): string => (amount === null ? "unknown" : `$${amount.toFixed(4)}`);
  const tools = agent.tools.list().filter(({ whyOff }) => !whyOff);
  return say("self", {
    model: model.id,
    window: model.info?.contextWindow ?? "unknown",
    budget: options.budget,
    output: options.maxOutputTokens ?? "default",
    mostOutput: most.maxOutputTokens,
    effort: options.effort ?? "default",
    mostEffort: most.effort,
    steps: Number.isFinite(options.maxSteps) ? options.maxSteps : "none",
    spent: dollars(usage.cost),
    left: Number.isFinite(options.maxCost) ? dollars(agent.remainingCost) : "no limit",
    depth: familySettings(agent).max_depth,
    tools: tools.map(({ entry }) => entry.name).join(", "),
  });
}
