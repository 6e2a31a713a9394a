import { ToolError } from "../../src/errors.js";

/** The lines of a definition, from 1 and inclusive. */
export async function symbolRange(
  _path: string,
  _text: string,
  symbol: string,
): Promise<{ startLine: number; endLine: number }> {
  throw new ToolError(`Cannot find ${symbol}. Give start_line and end_line.`);
}
