import { readdir } from "node:fs/promises";
import * as z from "zod";
import { ToolError } from "../../../src/errors.js";
import { oneLine } from "../../../src/text/shorten.js";
import { Tool, type ToolContext } from "../../../src/toolkit/tool.js";
import { listing } from "../page.js";
import { type Command, Programs } from "../programs/programs.js";
import { pathFolders } from "../programs/search-path.js";
import { say } from "../words.js";
import { describeApp, desktopApps } from "./desktop-apps.js";
import { packageManager } from "./packages.js";

const NAMES = ["desktop", "flatpak", "snap", "commands", "packages"] as const;

type Source = (programs: Programs, context: ToolContext) => Promise<string[]>;

const SOURCES: Record<(typeof NAMES)[number], Source> = {
  desktop: async (_, { environment }) => (await desktopApps(environment)).map(describeApp),
  flatpak: (programs) => linesOf(programs, ["flatpak", "list", "--app", "--columns=name,application,version"]),
  snap: async (programs) =>
    (await linesOf(programs, ["snap", "list"])).slice(1).map((line) => line.split(/\s+/, 2).join(" ")),
  async commands(_, context) {
    const names = await Promise.all(pathFolders(context).map((folder) => readdir(folder).catch(() => [])));
    return [...new Set(names.flat())].sort();
  },
  async packages(programs) {
    const manager = packageManager(programs);
    if (!manager) throw new ToolError(say("no-manager"));
    const lines = await linesOf(programs, manager.list);
    return lines.flatMap((line) => (manager.installed ? (manager.installed(line) ?? []) : line));
  },
};

const parameters = z.object({ query: z.string().default(""), source: z.enum(NAMES).optional() });
type Arguments = z.infer<typeof parameters>;

export class InstalledAppsTool extends Tool<Arguments> {
  readonly stopToken = "</installed_apps>";
  override readonly effect = "read";
  override readonly parameters = parameters;

  get systemDescription(): string {
    return say("installed_apps", { sources: NAMES.join("|") });
  }

  execute({ query, source }: Arguments, context: ToolContext): Promise<string> {
    return Programs.during(context, async (programs) => {
      const asked = source ? [source] : NAMES;
      const found = await Promise.all(
        asked.map(async (name) => {
          try {
            const lines = matching(await SOURCES[name](programs, context), query);
            return { count: `${name} ${lines.length}`, lines: lines.map((line) => `${name}: ${oneLine(line, 160)}`) };
          } catch (error) {
            if (source || !(error instanceof ToolError)) throw error;
            return { count: say("source-unavailable", { name }), lines: [] };
          }
        }),
      );
      // Commands and packages run to thousands, so they are only counted until they are asked for.
      const lines = (query || source ? found : found.slice(0, NAMES.indexOf("commands"))).flatMap((part) => part.lines);
      const summary = say("installed", { counts: found.map(({ count }) => count).join(", ") });
      return lines.length > 0 ? `${summary}\n${listing(lines, context.room)}` : summary;
    });
  }
}

/** The lines that hold every word of the query. Those that begin with it come first. */
export function matching(lines: readonly string[], query: string): string[] {
  const words = query.toLowerCase().split(/\s+/);
  const found = lines.filter((line) => words.every((word) => line.toLowerCase().includes(word)));
  const rank = (line: string): number => Number(!line.toLowerCase().startsWith(query.toLowerCase()));
  return found.sort((one, other) => rank(one) - rank(other));
}

async function linesOf(programs: Programs, command: Command): Promise<string[]> {
  return (await programs.read(command)).split("\n").filter((line) => line.trim());
}
