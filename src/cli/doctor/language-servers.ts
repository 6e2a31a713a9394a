import { LanguageServer } from "../../../tools/lsp/servers/language-server.js";
import type { Installation } from "../../../tools/lsp/servers/locate.js";
import { serversFor } from "../../../tools/lsp/servers/survey.js";
import type { Jeeves } from "../../agent/jeeves.js";
import { unlessAborted } from "../../async/watchdog.js";
import { messageOf } from "../../errors.js";
import { oneLine } from "../../text/shorten.js";
import { agentOptions } from "../agent-options.js";
import { homeRelative } from "../display/paths.js";
import { type Finding, findingsOn } from "./finding.js";
import { withIdleAgent } from "./idle-agent.js";
import { redact, textsIn } from "./redact.js";
import { type Setup, UNREADABLE } from "./setup.js";
import { startSignal } from "./start-signal.js";

const INSTALL: Record<string, string> = {
  typescript: "npm install --global typescript",
  python: "npm install --global pyright",
  rust: "rustup component add rust-analyzer",
  go: "go install golang.org/x/tools/gopls@latest",
};

const { ok, warning, failed, skipped } = findingsOn("language servers");

/** One finding for each language in the project. A server runs the project's code, so it starts only with trust. */
export async function checkLanguageServers(setup: Setup): Promise<Finding[]> {
  const { workspace, settings, trusted, offline } = setup;
  if (!setup.extensions) return [skipped(UNREADABLE)];
  if (settings.get("tools.lsp.enabled") === false) return [skipped("Off.", "To use them: jeeves tools enable lsp")];
  const found = new Map<string, Installation | undefined>();
  for (const { name, installation } of serversFor(workspace.root, settings.get("tools").lsp, process.env)) {
    found.set(name, found.get(name) ?? installation);
  }
  if (found.size === 0) return [skipped("This folder has no language that a server is set up for.")];
  const check = (agent: Jeeves, name: string, installation?: Installation): Finding | Promise<Finding> => {
    if (!installation)
      return warning(`${name}: none is installed, so edits are not checked.`, howToInstall(name, setup));
    const label = `${name}: ${homeRelative(workspace.display(installation.program))}`;
    if (!trusted) return warning(`${label} is not started, because this folder is not trusted.`, "Run: jeeves trust");
    return offline ? skipped(`${label}; not tried offline`) : start(installation, label, agent, setup);
  };
  return withIdleAgent(setup, { cwd: workspace.root, tools: [] }, (agent) =>
    Promise.all([...found].map(([name, installation]) => check(agent, name, installation))),
  );
}

async function start(installation: Installation, label: string, agent: Jeeves, setup: Setup): Promise<Finding> {
  const { environment } = agentOptions(setup.settings.values);
  const server = new LanguageServer(installation, { agent, workspace: setup.workspace, environment });
  try {
    await unlessAborted(
      server.use(async () => {}),
      startSignal(setup.signal),
    );
    return ok(`${label} starts`);
  } catch (error) {
    const { args, definition } = installation;
    const cause = redact(messageOf(error), textsIn([args, Object.values(definition.env ?? {})]));
    return failed(`${label} does not start: ${oneLine(cause, 300)}`, howToInstall(server.name, setup));
  } finally {
    await server.close();
  }
}

function howToInstall(name: string, { settings }: Setup): string {
  const section = `tools.lsp.servers.${name}`;
  const command = settings.get(`${section}.command`) === undefined && INSTALL[name];
  return command ? `Run: ${command}` : `Check the command under ${section}.`;
}
