import { playDemo } from "../demo/play.js";
import { LineReport } from "../display/line-report.js";
import { styleFor } from "../display/style.js";
import { EXIT_CODES } from "../exit.js";
import type { Invocation } from "./command.js";

export async function run({ parser, args, stop }: Invocation): Promise<number> {
  parser.parse(args, { from: "user" });
  const report = new LineReport((text) => process.stdout.write(text), styleFor(process.stdout, process.env), "full");
  if (!(await playDemo(report, stop))) return EXIT_CODES.failed;
  report.print("\nTo use a real model, run jeeves in a project of your own.", "dim");
  return EXIT_CODES.answered;
}
