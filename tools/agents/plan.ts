import * as z from "zod";
import { ToolError } from "../../src/errors.js";
import { defineTool } from "../../src/toolkit/define-tool.js";
import type { Family } from "./family.js";
import { wordsOf } from "./report.js";
import { say } from "./words.js";

const text = z.string().trim().min(1);
const MODULE = z.object({ name: text.max(60), file: z.array(text).min(1), brief: text });

export type Module = z.output<typeof MODULE>;

/** Has an agent divide a specification into modules. It lists them by calls, so that a bad one is corrected at once. */
export async function planModules(spec: string, family: Family): Promise<{ design: string; modules: Module[] }> {
  const modules: Module[] = [];
  const most = family.settings.max_branches;
  const child = family.recruit({ name: "planner", readOnly: true });
  child.agent.tools.add(
    defineTool({
      name: "plan_module",
      description: say("plan_module"),
      effect: "none",
      stopping: false,
      parameters: MODULE,
      execute(module, { workspace }) {
        const outside = module.file.find((file) => !workspace.contains(file));
        if (outside) throw new ToolError(say("file_outside", { file: outside }));
        const files = module.file.map((file) => workspace.display(file));
        const others = modules.filter(({ name }) => name !== module.name);
        const rival = others.find((other) => other.file.some((file) => files.includes(file)));
        if (rival) throw new ToolError(say("file_taken", { name: rival.name }));
        if (others.length >= most) throw new ToolError(say("too_many_modules", { most }));
        modules.splice(0, modules.length, ...others, { ...module, file: files });
        return say("planned", { count: modules.length });
      },
    }),
  );
  const node = await family.runOne(child, say("plan", { spec, most }));
  if (node.error || modules.length === 0) throw new ToolError(`${say("no_plan")}\n${wordsOf(node)}`);
  return { design: node.response, modules };
}
