import type { Toolbox } from "../../src/toolkit/tool-entry.js";
import { BranchSelfTool } from "./branch-self.js";
import { DelegateTool } from "./delegate.js";
import { GenerateProjectTool } from "./generate-project.js";
import { SelfInfoTool } from "./self-info.js";

export function agentsToolbox(): Toolbox {
  return { tools: [new BranchSelfTool(), new DelegateTool(), new SelfInfoTool(), new GenerateProjectTool()] };
}
