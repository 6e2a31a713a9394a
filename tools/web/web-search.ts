import * as z from "zod";
import { ToolError } from "../../src/errors.js";
import type { Access } from "../../src/permissions/gate.js";
import { Tool, type ToolContext, type ToolResult } from "../../src/toolkit/tool.js";
import { launch, whyNoWindow } from "../system/programs/launch.js";
import { workerFile } from "../system/programs/worker-file.js";
import { readSettings, searchSettings } from "./settings.js";
import { say } from "./words.js";

const ENGINES = {
  duckduckgo: "https://duckduckgo.com/?q={query}",
  google: "https://www.google.com/search?q={query}",
  bing: "https://www.bing.com/search?q={query}",
  brave: "https://search.brave.com/search?q={query}",
};

const parameters = z.object({ query: z.string().min(1).max(500), engine: z.string().optional() });
type Arguments = z.infer<typeof parameters>;

/** Makes no request itself: the user's browser does, and only the user sees the results. */
export class WebSearchTool extends Tool<Arguments> {
  readonly stopToken = "</web_search>";
  override readonly parameters = parameters;

  get systemDescription(): string {
    return say("web_search");
  }

  override access(args: Arguments, context: ToolContext): Access[] {
    const detail = searchUrl(args, context);
    return whyNoWindow(context) ? [] : [{ kind: "action", description: `search the web for ${args.query}`, detail }];
  }

  async execute(args: Arguments, context: ToolContext): Promise<ToolResult> {
    const url = searchUrl(args, context);
    const obstacle = whyNoWindow(context);
    if (obstacle) return { text: say("not-opened", { obstacle, url }), failed: true };
    try {
      await launch([process.execPath, workerFile("browser"), url], context);
      return { text: say("opened", { url }) };
    } catch (error) {
      if (!(error instanceof ToolError)) throw error;
      return { text: say("not-opened", { obstacle: say("no-browser"), url }), failed: true };
    }
  }
}

function searchUrl({ query, engine }: Arguments, context: ToolContext): string {
  const settings = readSettings("web_search", searchSettings, context.settings);
  const engines = new Map(Object.entries({ ...ENGINES, ...settings.engines }));
  const name = engine ?? settings.engine;
  const template = engines.get(name) ?? engines.get(name.toLowerCase());
  if (!template) throw new ToolError(say("no-engine", { name, engines: [...engines.keys()].join(", ") }));
  // Unlike encodeURIComponent, this leaves no quote or bracket for an opener script to trip on.
  const encoded = new URLSearchParams({ "": query }).toString().slice(1).replaceAll("+", "%20");
  return template.replaceAll("{query}", encoded);
}
