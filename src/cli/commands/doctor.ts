import manifest from "../../../package.json" with { type: "json" };
import { harmlessJson } from "../display/harmless.js";
import { styleFor } from "../display/style.js";
import { examine } from "../doctor/examine.js";
import type { Finding } from "../doctor/finding.js";
import { findingText, summaryOf } from "../doctor/report.js";
import { EXIT_CODES } from "../exit.js";
import { withSessionFlags } from "../flags.js";
import type { Invocation } from "./command.js";

const ABOUT = `
It sends the model one request of a few tokens, and starts your MCP and language
servers for a moment. It prints no secret. The exit code is 1 if a check fails.`;

export async function run({ parser, args, stop }: Invocation): Promise<number> {
  parser.option("--offline", "send no request, and start no server");
  parser.option("--json", "print [{topic, status, text, fix}]");
  const flags = withSessionFlags(parser).addHelpText("after", ABOUT).parse(args, { from: "user" }).opts();
  const print = (text: string): void => void process.stdout.write(`${text}\n`);
  const style = styleFor(process.stdout, process.env);
  const { version, platform, arch } = process;
  const findings: Finding[] = [];
  for await (const finding of examine(flags, stop)) {
    findings.push(finding);
    if (flags.json) continue;
    if (findings.length === 1) print(style.dim(`Jeeves ${manifest.version}, Node ${version}, ${platform}-${arch}\n`));
    print(findingText(finding, style));
  }
  print(flags.json ? harmlessJson(findings) : `\n${summaryOf(findings)}`);
  return findings.some(({ status }) => status === "failed") ? EXIT_CODES.failed : EXIT_CODES.answered;
}
