import type { AgentContext } from "../../../src/toolkit/tool.js";
import type { Toolbox } from "../../../src/toolkit/tool-entry.js";
import { ServerPool } from "../servers/pool.js";
import { FindDefinitionTool, FindReferencesTool } from "./find.js";
import { RenameSymbolTool } from "./rename.js";

export function navigationToolbox(context: AgentContext): Toolbox {
  const pool = ServerPool.of(context);
  return {
    tools: [new FindDefinitionTool(), new FindReferencesTool(), new RenameSymbolTool()],
    close: () => pool.close(),
  };
}
