import type { Access, ToolIdentity } from "../permissions/gate.js";
import type { ToolResult } from "../toolkit/tool.js";

export type Middleware = (call: PermittedCall, next: () => Promise<ToolResult>) => Promise<ToolResult>;

export interface PermittedCall {
  tool: ToolIdentity;
  accesses: readonly Access[];
  /** The root of the calling agent's workspace. A sub-agent's may differ from its parent's. */
  root: string;
}
