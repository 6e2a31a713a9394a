import * as z from "zod";
import type { Access } from "../../../src/permissions/gate.js";
import { type AgentContext, Tool, type ToolContext, type ToolOutput } from "../../../src/toolkit/tool.js";
import { whyNoWindow } from "../../system/programs/launch.js";
import { say } from "../words.js";
import { askService } from "./ask-service.js";
import { searchInBrowser, searchPage } from "./browser-search.js";
import { type ChosenService, chooseService } from "./choose-service.js";

const parameters = z.object({ query: z.string().min(1).max(500), engine: z.string().optional() });
type Arguments = z.infer<typeof parameters>;

/** Searches through the user's search service. Without one, or for a named `engine`, it opens their browser. */
export class WebSearchTool extends Tool<Arguments> {
  readonly stopToken = "</web_search>";
  override readonly effect = "read";
  override readonly parameters = parameters;
  /** Asked at each step, since the user may set a service up in the middle of a run. */
  private readonly hasService: () => boolean;

  constructor({ agent, environment }: AgentContext) {
    super();
    this.hasService = () => {
      try {
        return chooseService({ environment, settings: agent.options.toolSettings?.web_search ?? {} }) !== undefined;
      } catch {
        // The call will name the fault.
        return true;
      }
    };
  }

  get systemDescription(): string {
    return say(this.hasService() ? "web_search" : "web_search_browser");
  }

  override access(args: Arguments, context: ToolContext): Access[] {
    const description = `search the web for ${args.query}`;
    const service = serviceFor(args, context);
    if (service) return [{ kind: "action", description, detail: `on ${service.url.host}`, url: service.url.origin }];
    const detail = searchPage(args, context);
    return whyNoWindow(context) ? [] : [{ kind: "action", description, detail }];
  }

  execute(args: Arguments, context: ToolContext): Promise<ToolOutput> {
    const service = serviceFor(args, context);
    return service
      ? askService(service, args.query, context.signal)
      : searchInBrowser(searchPage(args, context), context);
  }
}

function serviceFor({ engine }: Arguments, context: ToolContext): ChosenService | undefined {
  return engine === undefined ? chooseService(context) : undefined;
}
