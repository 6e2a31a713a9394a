import type { ToolContext } from "../../../src/toolkit/tool.js";

export interface Run {
  code: string;
  seconds: number;
  print(text: string): void;
  context: ToolContext;
}

export interface Outcome {
  /** Undefined when time ran out. */
  exitCode: number | undefined;
  /** A sentence for the model. */
  note?: string;
}
