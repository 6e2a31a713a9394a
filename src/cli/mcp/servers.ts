import type { LoginFile } from "../../../tools/mcp/oauth/login-file.js";
import type { ServerSettings } from "../../../tools/mcp/server-settings.js";
import { addressOf, type Remote } from "../../../tools/mcp/settings.js";
import { hasDesktop } from "../../../tools/system/programs/launch.js";
import { openInBrowser } from "../../../tools/web/browser.js";
import { causesOf } from "../../../tools/web/proxy-fetch.js";
import { JeevesError, messageOf, UsageError } from "../../errors.js";
import type { Settings } from "../../settings/settings.js";
import { oneLine } from "../../text/shorten.js";
import type { Workspace } from "../../workspace/workspace.js";
import { agentOptions } from "../agent-options.js";
import { table } from "../display/figures.js";
import { homeRelative } from "../display/paths.js";
import { hideSecrets } from "../input/secrets.js";
import type { Extensions } from "../setup/extensions.js";
import { filesHolding } from "./server-files.js";

const LOGIN_MINUTES = 10;

export interface Place {
  settings: Settings;
  workspace: Workspace;
  extensions: Extensions;
}

export interface LoginDialog {
  print(text: string): void;
  /** A line that the user pastes. Undefined when they cannot, or once `signal` aborts. */
  readLine(signal: AbortSignal): Promise<string | undefined>;
}

/** The MCP servers in force in a folder, for `jeeves mcp` and `/mcp`. None is started. */
export class McpServers {
  /** The project's folder, which may lie above the one that Jeeves started in. */
  readonly root: string;
  private readonly environment: Readonly<Record<string, string>>;
  private readonly servers;

  constructor(private readonly place: Place) {
    this.root = place.extensions.root;
    this.environment = agentOptions(place.settings.values).environment;
    this.servers = place.extensions.added.filter(({ kind }) => kind === "server");
  }

  describe(): string {
    const { settings, workspace, extensions } = this.place;
    if (this.servers.length === 0) return "There are no MCP servers. To add one: jeeves mcp add --help";
    const rows = this.servers.map(({ name, entry, server }) => {
      const [file] = filesHolding(name, extensions.untrusted === this.root ? undefined : this.root);
      const isOn = settings.get(`tools.${entry?.name}.enabled`) ?? !entry?.optIn;
      const from = file ? homeRelative(workspace.display(file)) : "the editor";
      return [name, from, targetOf(server), isOn ? this.stateOf(name, server) : "off"];
    });
    return `${table([["Name", "From", "Command or URL", "State"], ...rows])}\nTo start one and see its tools: jeeves tools NAME`;
  }

  async logIn(name: string, dialog: LoginDialog, stop: AbortSignal): Promise<string> {
    const server = this.remote(name);
    if (new Headers(server.headers).has("authorization")) {
      throw new UsageError(`${name} has an Authorization header, which takes the place of a login. Remove it first.`);
    }
    const { logIn } = await import("../../../tools/mcp/oauth/login.js");
    const [over, deadline] = [new AbortController(), AbortSignal.timeout(LOGIN_MINUTES * 60_000)];
    const signal = AbortSignal.any([stop, deadline, over.signal]);
    try {
      await logIn(server, (url, offer) => void this.sendUser(url, offer, dialog, signal).catch(() => {}), signal);
      return `Logged in to ${name}.`;
    } catch (error) {
      const cause = deadline.aborted ? `no answer came in ${LOGIN_MINUTES} minutes` : causesOf(error);
      throw new JeevesError(`Could not log in to ${name}: ${stop.aborted ? "interrupted" : cause}.`);
    } finally {
      over.abort();
    }
  }

  /** Forgets the tokens. The server is not told. */
  logOut(name: string): string {
    return this.remote(name).login.remove() ? `Logged out of ${name}.` : `There was no login for ${name}.`;
  }

  /** For when a server has been removed. Another entry may have the same address, and so the same login. */
  dropLoginsUnusedBy(remaining: McpServers): void {
    const used = remaining.logins().map(({ path }) => path);
    for (const login of this.logins()) if (!used.includes(login.path)) login.remove();
  }

  private logins(): LoginFile[] {
    return this.servers.flatMap(({ name }) => {
      try {
        return this.remote(name).login;
      } catch {
        return [];
      }
    });
  }

  private async sendUser(url: string, offer: (address: string) => boolean, dialog: LoginDialog, signal: AbortSignal) {
    const { environment, place } = this;
    dialog.print(`To log in, open this address:\n${url}`);
    if (hasDesktop(environment))
      openInBrowser(url, { environment, workspace: place.workspace, signal }).catch(() => {});
    for (let line = await dialog.readLine(signal); line !== undefined; line = await dialog.readLine(signal)) {
      if (offer(line)) return;
      dialog.print("That is not the address of this login. Paste the whole of it.");
    }
  }

  private remote(name: string): Remote {
    const found = this.servers.find((one) => one.name === name || one.entry?.name === name);
    const names = this.servers.map((one) => one.name).join(", ") || "none";
    if (!found) throw new UsageError(`There is no MCP server named ${name}. There are: ${names}.`);
    const address = this.addressOf(name, found.server);
    if (address.type === "stdio") throw new UsageError(`${name} is a command, and only a server at a URL has a login.`);
    return address;
  }

  private stateOf(name: string, server: unknown): string {
    try {
      const address = this.addressOf(name, server);
      return address.type !== "stdio" && address.login.read() ? "on, logged in" : "on";
    } catch (error) {
      return messageOf(error);
    }
  }

  private addressOf(name: string, server: unknown) {
    return addressOf(name, server, { environment: this.environment, workspace: this.place.workspace });
  }
}

/** Without a URL's query or an option's value, where tokens are often put. */
function targetOf(server: ServerSettings | undefined): string {
  const line = [server?.command ?? server?.url ?? "", server?.args ?? []].flat().join(" ");
  return oneLine(hideSecrets(line.replace(/(?<=\?|(?:key|token|secret|password|bearer)[= ])\S+/gi, "…")), 60);
}
