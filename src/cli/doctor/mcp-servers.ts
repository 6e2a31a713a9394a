import { Server } from "../../../tools/mcp/server.js";
import { type Address, addressOf } from "../../../tools/mcp/settings.js";
import { mapBounded } from "../../async/map-bounded.js";
import { messageOf } from "../../errors.js";
import { Workspace } from "../../workspace/workspace.js";
import { agentOptions } from "../agent-options.js";
import { type Finding, findingsOn } from "./finding.js";
import { redact, secretsIn, textsIn } from "./redact.js";
import { type Setup, UNREADABLE } from "./setup.js";
import { startSignal } from "./start-signal.js";

const AT_ONCE = 4;

const { ok, failed, skipped } = findingsOn("MCP servers");

/** Connects to each server that is on, and lists its tools. An untrusted project's servers are not among them. */
export async function checkMcpServers(setup: Setup, scratch: string): Promise<Finding[]> {
  const { settings, extensions, trusted } = setup;
  if (!extensions) return [skipped(UNREADABLE)];
  const servers = extensions.added.filter(({ kind }) => kind === "server");
  if (servers.length === 0) return [skipped("None is in use.", "To add one: jeeves mcp add --help")];
  // Even the user's own `npx NAME` or `node server.js` would run what it finds in the folder where it starts.
  const workspace = trusted ? setup.workspace : new Workspace(scratch);
  return mapBounded(servers, AT_ONCE, async ({ name, entry, server }) => {
    const tag = entry?.name ?? name;
    const isOn = settings.get(`tools.${tag}.enabled`) ?? !entry?.optIn;
    return isOn
      ? connect(tag, server, workspace, setup)
      : skipped(`${name} is off.`, `To use it: jeeves tools enable ${tag}`);
  });
}

async function connect(name: string, written: unknown, workspace: Workspace, setup: Setup): Promise<Finding> {
  const place = { workspace, environment: agentOptions(setup.settings.values).environment };
  let address: Address | undefined;
  try {
    address = addressOf(name, written, place);
    if (setup.offline) return skipped(`${name}; not tried offline`);
    const server = await Server.start(name, written, { ...place, signal: startSignal(setup.signal) });
    await server.close();
    return ok(`${name} connects, with ${server.tools.length} ${server.tools.length === 1 ? "tool" : "tools"}`);
  } catch (error) {
    // The other lines are the server's own output, which may hold secrets that Jeeves knows nothing of.
    const [cause = ""] = messageOf(error).split("\n");
    if (!address) return failed(cause, `Edit its entry, or run: jeeves mcp remove ${name}`);
    const text = redact(cause.replace(/ It cannot be used for now.*/, ""), secretsOf(address, written));
    return failed(text.includes(name) ? text : `${name}: ${text}`, fixFor(name, address, setup));
  }
}

/** Whatever a server is given, it may repeat. */
function secretsOf(address: Address, written: unknown): string[] {
  if (address.type === "stdio") {
    const names = Object.keys(Object(Reflect.get(Object(written), "env")));
    // A whole command line is often put in `command` by mistake.
    return textsIn([address.command.split(/\s+/).slice(1), address.args, names.map((name) => address.env[name])]);
  }
  const { url, headers, oauth, login } = address;
  return secretsIn({ url: url.href, headers, oauth, token: login.read()?.tokens, client: login.read()?.client }, {});
}

function fixFor(name: string, { type }: Address, { trusted }: Setup): string {
  if (type !== "stdio") return `Check its url and headers, or run: jeeves mcp login ${name}`;
  const elsewhere = trusted ? "" : "\nIt was started in an empty folder. To start it here: jeeves trust";
  return `Check its command. To see its output: jeeves tools ${name}${elsewhere}`;
}
