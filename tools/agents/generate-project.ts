import * as z from "zod";
import { inFlow } from "../../src/flows/flow.js";
import type { FlowNode } from "../../src/flows/index.js";
import { Tool, type ToolContext, type ToolResult } from "../../src/toolkit/tool.js";
import { requireWriting, workApart } from "./apart.js";
import { Family } from "./family.js";
import { type Module, planModules } from "./plan.js";
import { type Outcome, report, succeeded } from "./report.js";
import { say } from "./words.js";

const parameters = z.object({ spec: z.string().trim().min(1) });

/** From a specification to modules, an agent for each in its own copy of the project, and then one that tests the whole. */
export class GenerateProjectTool extends Tool<z.output<typeof parameters>> {
  readonly stopToken = "</generate_project>";
  override effect = "read" as const;
  override readonly parameters = parameters;

  get systemDescription(): string {
    return say("generate_project");
  }

  execute({ spec }: z.output<typeof parameters>, context: ToolContext): Promise<ToolResult> {
    return inFlow(context.agent, {}, () => this.#generate(spec, context));
  }

  async #generate(spec: string, context: ToolContext): Promise<ToolResult> {
    const family = new Family(context);
    requireWriting(this.name, context);
    const { design, modules } = await planModules(spec, family);
    const project = say("project", { spec, design, modules: modules.map(describe).join("\n\n") });

    const tasks = modules.map(({ name, file }) => ({
      name,
      prompt: say("build", { project, name, files: file.join(", ") }),
    }));
    const built = await workApart(this.name, family, tasks, (traits) => family.recruit(traits));
    const missing = built.filter((outcome) => !succeeded(outcome)).map(({ name }) => name);
    const counts = { built: built.length - missing.length, total: built.length };
    const result = (headline: string, outcomes: readonly Outcome[], failed: boolean): ToolResult => ({
      text: `${say("generated", { ...counts, tests: say(headline) })}\n${report(outcomes, context.room * 0.8)}`,
      failed,
    });
    if (counts.built === 0) return result("not_tested", built, true);

    const gaps = missing.length > 0 ? say("gaps", { names: missing.join(", ") }) : "";
    const prompt = say("test", { project, gaps }).trim();
    const tester = family.recruit({ name: "tester" });
    const node = await family.runOne(tester, prompt);
    const verdict = verdictOf(node);
    return result(verdict, [...built, { name: tester.name, node }], verdict !== "tests_passed");
  }
}

function describe({ name, file, brief }: Module): string {
  return say("module", { name, files: file.join(", "), brief });
}

/** Goes by the exit code of the tester's last command, and not by what it says. */
function verdictOf({ calls, error }: FlowNode): string {
  const last = calls.findLastIndex(({ details }) => details?.exitCode !== undefined);
  const changedSince = calls.slice(last + 1).some(({ details }) => details?.change);
  if (error || last < 0 || changedSince) return "not_tested";
  return calls[last]?.details?.exitCode === 0 ? "tests_passed" : "tests_failed";
}
