import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { messageOf } from "../../errors.js";
import { diskProblem } from "../../workspace/disk-problem.js";
import { temporaryPath } from "../../workspace/temporary-files.js";
import type { SessionFlags } from "../flags.js";
import { type Finding, findingsOn, type Topic } from "./finding.js";
import { checkLanguageServers } from "./language-servers.js";
import { checkSandbox, checkSearch, checkTerminal } from "./machine.js";
import { checkMcpServers } from "./mcp-servers.js";
import { checkModel } from "./model.js";
import { redact, secretsIn } from "./redact.js";
import { openSetup, type Setup } from "./setup.js";

/** `scratch` is an empty folder of the check's own: whatever it starts there can pick up nothing from the project. */
type Check = (setup: Setup, scratch: string) => Promise<Finding[]>;

const CHECKS: readonly (readonly [Topic, Check])[] = [
  ["model", checkModel],
  ["terminal", checkTerminal],
  ["search", checkSearch],
  ["sandbox", checkSandbox],
  ["language servers", checkLanguageServers],
  ["MCP servers", checkMcpServers],
];

/** Runs the checks side by side, and yields their findings in order. Every text passes through here to lose its secrets. */
export async function* examine(flags: SessionFlags, signal: AbortSignal): AsyncIterable<Finding> {
  const { setup, findings } = await openSetup(flags, signal);
  const servers = setup.extensions?.added.map(({ server }) => server);
  const secrets = secretsIn([setup.written, setup.settings.values, servers], process.env);
  const running = CHECKS.map(([topic, check]) => attempt(topic, check, setup));
  try {
    for (const found of [findings, ...running]) {
      for (const { text, fix, ...rest } of await found) {
        signal.throwIfAborted();
        yield { ...rest, text: redact(text, secrets), fix: fix && redact(fix, secrets) };
      }
    }
  } finally {
    // Each check ends the processes that it started.
    await Promise.all(running);
  }
}

/** A check that throws has failed, and the others go on. */
async function attempt(topic: Topic, check: Check, setup: Setup): Promise<Finding[]> {
  try {
    const scratch = mkdtempSync(temporaryPath(tmpdir(), "-"));
    return await check(setup, scratch).finally(() => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
  } catch (error) {
    return [findingsOn(topic).failed(diskProblem(error) ?? messageOf(error))];
  }
}
