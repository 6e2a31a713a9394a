import { join } from "node:path";
import { createInterface } from "node:readline";
import { Option } from "commander";
import { builtInTools } from "../../../tools/index.js";
import { UsageError } from "../../errors.js";
import { settingsPath } from "../../settings/settings.js";
import { tagsOf } from "../../toolkit/catalog.js";
import { Workspace } from "../../workspace/workspace.js";
import { harmless } from "../display/harmless.js";
import { settingsFrom } from "../flags.js";
import { type AddFlags, serverFrom, withAddFlags } from "../mcp/add-flags.js";
import { addServer, importServers, removeServer, SCOPES, type Scope } from "../mcp/server-files.js";
import { type LoginDialog, McpServers } from "../mcp/servers.js";
import { openExtensions } from "../setup/extensions.js";
import type { Invocation } from "./command.js";

const EXAMPLES = `
Examples:
  jeeves mcp add tracker https://tracker.example/mcp
  jeeves mcp login tracker
  jeeves mcp add shop --env SHOP_TOKEN=… -- node mcp-server.js`;

const print = (text: string): void => void process.stdout.write(`${harmless(text)}\n`);
const warn = (text: string): void => void process.stderr.write(`${harmless(text)}\n`);

export async function run({ parser, args, stop }: Invocation): Promise<number> {
  const workspace = new Workspace();
  const open = async (notify = warn): Promise<McpServers> => {
    const settings = settingsFrom({});
    const extensions = await openExtensions({ settings, workspace, notify: (_, text) => notify(text) });
    for (const problem of settings.problems) notify(problem);
    return new McpServers({ settings, workspace, extensions });
  };
  const scope = () =>
    new Option("-s, --scope <scope>", "your own settings, or the project's .mcp.json").choices(SCOPES);
  const command = (usage: string, summary: string) => parser.command(usage).description(summary);

  withAddFlags(command("add <name> [url-or-command...]", "Add a server: a URL, or -- and a command"))
    .addOption(scope().default("user"))
    .exitOverride((error) => {
      if (error.code === "commander.unknownOption") error.message += "\nA command with options goes after --.";
      throw error;
    })
    .addHelpText("after", EXAMPLES)
    .action(async (name: string, words: string[], flags: AddFlags & { scope: Scope }) => {
      const server = serverFrom(words, flags);
      if (builtInTools.some((entry) => tagsOf(entry).includes(name))) {
        throw new UsageError(`${name} is one of Jeeves's own tools. Give the server another name.`);
      }
      const { root } = await open(() => {});
      print(`Added ${name} to ${await addServer(name, server, flags.scope, root)}.`);
      print(`To try it: jeeves tools ${name}${server.url ? `\nIf it wants a login: jeeves mcp login ${name}` : ""}`);
      // Names a server that is skipped, for lack of trust or because a tool has its name.
      await open();
    });
  command("import [file]", "Copy Claude Code's servers, or a JSON file's").action(async (file?: string) => {
    const claudeFile = join(process.env.CLAUDE_CONFIG_DIR || "~", ".claude.json");
    const { added, kept } = await importServers(workspace.resolve(file ?? claudeFile), workspace.root);
    if (added.length > 0) print(`Added ${added.join(", ")} to ${settingsPath()}.`);
    if (kept.length > 0) print(`Already there, and left as they are: ${kept.join(", ")}.`);
  });
  command("list", "List the servers; none is started").action(async () => print((await open()).describe()));
  command("remove <name>", "Remove a server, and its login")
    .addOption(scope())
    .action(async (name: string, flags: { scope?: Scope }) => {
      const before = await open(() => {});
      print(`Removed ${name} from ${await removeServer(name, flags.scope, before.root)}.`);
      before.dropLoginsUnusedBy(await open());
    });
  command("login <name>", "Log in to a server with OAuth").action(async (name: string) =>
    print(await (await open()).logIn(name, terminalDialog(), stop)),
  );
  command("logout <name>", "Forget a server's login").action(async (name: string) =>
    print((await open()).logOut(name)),
  );

  await parser.addHelpText("after", EXAMPLES).parseAsync(args.length > 0 ? args : ["list"], { from: "user" });
  return 0;
}

function terminalDialog(): LoginDialog {
  const lines = createInterface({ input: process.stdin })[Symbol.asyncIterator]();
  return {
    print,
    async readLine() {
      print("Waiting. If the browser is on another machine, paste here the address that it ends at.");
      return (await lines.next()).value;
    },
  };
}
