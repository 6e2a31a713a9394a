import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { CodeSearch } from "../../../tools/search/code-search.js";
import { ModelSource } from "../../../tools/search/model/model-source.js";
import { modelOptions } from "../../../tools/search/settings.js";
import { terminalTools } from "../../../tools/terminal/index.js";
import { usesPipes } from "../../../tools/terminal/pty/open-pty.js";
import { findShell } from "../../../tools/terminal/shell/find-shell.js";
import { messageOf } from "../../errors.js";
import { requireSandbox } from "../../permissions/sandbox/sandbox.js";
import { oneLine } from "../../text/shorten.js";
import { agentOptions } from "../agent-options.js";
import { type Finding, findingsOn } from "./finding.js";
import { withIdleAgent } from "./idle-agent.js";
import type { Setup } from "./setup.js";

const REINSTALL = "Install Jeeves again, without --omit=optional.";

export async function checkTerminal(setup: Setup, scratch: string): Promise<Finding[]> {
  const { ok, warning, failed } = findingsOn("terminal");
  // The sandbox has a check of its own.
  const toolSettings = { terminal: { ...setup.settings.get("tools").terminal, sandbox: false } };
  const { status, text } = await withIdleAgent(setup, { cwd: scratch, tools: terminalTools, toolSettings }, (agent) =>
    agent.invoke("terminal", { command: "echo ready" }, { signal: setup.signal }),
  );
  const { name } = findShell(agentOptions(setup.settings.values).environment);
  if (status !== "ok") {
    return [failed(`A command does not run: ${oneLine(text, 300)}`, `Check ${name}, and the tools.terminal settings.`)];
  }
  const pipes = `Commands run in ${name} on pipes, because the pty does not load. Interactive programs may not work.`;
  const dumb = process.stdout.isTTY && process.env.TERM === "dumb";
  return [
    usesPipes()
      ? warning(pipes, `${REINSTALL} On Linux, the pty needs glibc.`)
      : ok(`Commands run in ${name}, on a pty`),
    ...(dumb ? [warning("TERM is dumb, so a conversation is plain lines.", "Set TERM=xterm-256color.")] : []),
  ];
}

/** Searches one file, so that the project is not indexed. The model is not downloaded for this. */
export async function checkSearch({ settings, workspace, offline, signal }: Setup, scratch: string) {
  const { ok, warning, failed } = findingsOn("search");
  const options = modelOptions(settings.get("tools").find_like, workspace);
  const { needsDownload, downloadsAreOff } = new ModelSource(options, process.env);
  const embeddings = options.embeddings !== false && !needsDownload;
  const environment = { ...process.env, ...(offline && { HF_HUB_OFFLINE: "1" }) };
  const search = new CodeSearch({ ...options, cwd: scratch, embeddings, environment });
  writeFileSync(join(scratch, "greet.js"), "function greet() {}\n");
  const { segments, semantic, notices } = await search.search("greet", { signal }).finally(() => search.close());
  if (segments.length === 0) return [failed("A trial search found nothing.", REINSTALL)];
  if (semantic) return [ok("By words and by meaning")];
  if (options.embeddings === false) return [ok("By words alone, because tools.find_like.embeddings is false")];
  if (!needsDownload) return [warning(notices.join("\n"), "Check the settings under tools.find_like.")];
  const fix = downloadsAreOff
    ? "Unset HF_HUB_OFFLINE, or set tools.find_like.model_folder."
    : 'The first search downloads it. To do that now: jeeves search "anything"';
  return [warning("By words alone, until the model has been downloaded.", fix)];
}

export async function checkSandbox({ settings }: Setup, scratch: string): Promise<Finding[]> {
  const { ok, skipped, failed } = findingsOn("sandbox");
  const isOn = settings.get("sandbox") || settings.get("tools.terminal.sandbox") === true;
  try {
    await requireSandbox(scratch);
    return [ok(isOn ? "On, and it confines writes" : "Off, and ready for --sandbox")];
  } catch (error) {
    return [isOn ? failed(messageOf(error)) : skipped("Off, and not ready.", messageOf(error))];
  }
}
