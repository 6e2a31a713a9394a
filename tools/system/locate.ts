import type { ToolContext } from "../../src/agent/tool.js";

/** Absolute paths from the system's file index, or undefined when there is none to ask. */
export async function locate(
  _folder: string,
  _pattern: string,
  _limit: number,
  _context: ToolContext,
): Promise<string[] | undefined> {
  return undefined;
}
