import * as z from "zod";
import { Tool, type ToolContext } from "../../../src/toolkit/tool.js";
import { packageManager } from "../apps/packages.js";
import { listing } from "../page.js";
import { Programs } from "../programs/programs.js";
import { workerFile } from "../programs/worker-file.js";
import { say } from "../words.js";
import { TOPICS } from "./topics.js";

const parameters = z.object({ topic: z.enum([...TOPICS, "all"]).default("all") });
type Arguments = z.infer<typeof parameters>;

export class SystemInfoTool extends Tool<Arguments> {
  readonly stopToken = "</system_info>";
  override readonly effect = "read";
  override readonly parameters = parameters;

  get systemDescription(): string {
    return say("system_info", { topics: [...TOPICS, "all"].join("|") });
  }

  execute({ topic }: Arguments, context: ToolContext): Promise<string> {
    return Programs.during(context, async (programs) => {
      const facts = await programs.read([process.execPath, workerFile("system-facts"), topic]);
      const packages = `, packages by ${packageManager(programs)?.install[0] ?? "no known manager"}`;
      const lines = facts
        .trim()
        .split("\n")
        .map((line) => (line.startsWith("os:") ? line + packages : line));
      return lines.length === 1 ? lines.join() : `${say("facts", { topic })}\n${listing(lines, context.room)}`;
    });
  }
}
