import * as z from "zod";
import { oneLine } from "../../../src/text/shorten.js";
import { Tool, type ToolContext } from "../../../src/toolkit/tool.js";
import { formatSize } from "../../../src/workspace/text-file.js";
import { listing } from "../page.js";
import { isConfined, Programs } from "../programs/programs.js";
import { workerFile } from "../programs/worker-file.js";
import { say } from "../words.js";
import type { ProcessFacts } from "./topics.js";

const parameters = z.object({
  sort: z.enum(["cpu", "memory"]).default("cpu"),
  query: z.string().default(""),
  limit: z.number().int().min(1).default(10),
});
type Arguments = z.infer<typeof parameters>;

export class ProcessInfoTool extends Tool<Arguments> {
  readonly stopToken = "</process_info>";
  override readonly effect = "read";
  override readonly parameters = parameters;

  get systemDescription(): string {
    return say("process_info");
  }

  async execute({ sort, query, limit }: Arguments, context: ToolContext): Promise<string> {
    const all: ProcessFacts[] = JSON.parse(
      await Programs.during(context, (programs) =>
        programs.read([process.execPath, workerFile("system-facts"), "processes"]),
      ),
    );
    const matches = all.filter(
      ({ pid, name }) => String(pid) === query || name.toLowerCase().includes(query.toLowerCase()),
    );
    const rows = matches
      .sort((one, other) => (sort === "cpu" && other.cpu - one.cpu) || other.bytes - one.bytes)
      .slice(0, limit)
      .map(({ pid, cpu, bytes, user, name }) => [
        pid,
        `${cpu.toFixed(1)}%`,
        formatSize(bytes),
        user,
        oneLine(name, 60),
      ]);
    const table = [["pid", "cpu", "memory", "user", "name"], ...rows].map((row) => row.join("\t"));
    return [
      say("processes", { shown: rows.length, count: matches.length, sort }),
      ...(rows.length > 0 ? [listing(table, context.room)] : []),
      ...(isConfined(context) ? [say("processes-confined")] : []),
    ].join("\n");
  }
}
