import { defineTool, type ToolDefinition } from "../../src/toolkit/define-tool.js";
import type { ToolEntry } from "../../src/toolkit/tool-entry.js";
import { memoryTools } from "../../tools/memory/index.js";

export const loadTool = memoryTools.filter(({ name }) => name === "load_tool");

export function tool(name: string, rest: Partial<ToolDefinition<never, unknown>> = {}) {
  return defineTool({
    name,
    description: `The use of ${name}.`,
    effect: "read",
    execute: () => `${name} ran`,
    ...rest,
  });
}

/** An entry that writes its loading and closing in `log`. */
export function entry(name: string, log: string[] = [], rest: Partial<ToolEntry> = {}): ToolEntry {
  const load = async () => {
    log.push(`load ${name}`);
    const tools = (rest.actions ?? [{ name }]).map((action) => tool(action.name));
    return { tools, close: () => void log.push(`close ${name}`) };
  };
  return { name, summary: `about ${name}`, effect: "read", load, ...rest };
}

export function gate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

export function aborted(signal: AbortSignal) {
  return new Promise<never>((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
}
