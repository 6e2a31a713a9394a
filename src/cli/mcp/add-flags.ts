import { type Command, Option } from "commander";
import type { ServerSettings } from "../../../tools/mcp/server-settings.js";
import { UsageError } from "../../errors.js";

/** Also an address whose scheme was left out, which would otherwise be saved as a command. */
const LOOKS_LIKE_URL = /:\/\/|^[\w.-]+:\d+(\/|$)|^(\w[\w-]*\.)+[a-z]{2,}\/(\S*\/)?(mcp|sse)\/?$/i;

export interface AddFlags {
  transport?: string;
  url?: string;
  env?: string[];
  header?: string[];
  description?: string;
  clientId?: string;
  callbackPort?: string;
}

/** The flags are those of other agents, so that a command from a server's README works with `jeeves` in front. */
export function withAddFlags(command: Command): Command {
  const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  return command
    .addOption(new Option("-t, --transport <kind>", "default: http for a URL").choices(["stdio", "http", "sse"]))
    .addOption(new Option("--url <url>").hideHelp())
    .option("-e, --env <NAME=VALUE>", "a variable for the command; repeatable", collect)
    .option("-H, --header <NAME: VALUE>", "a header for the URL; repeatable", collect)
    .option("-d, --description <text>", "a few words that tell the model what it is for")
    .option("--client-id <id>", "an OAuth app that you registered with the server")
    .option("--callback-port <port>", "the port of that app's http://localhost:PORT/callback");
}

/** A server's entry, from its URL or its command line. */
export function serverFrom(words: readonly string[], flags: AddFlags): ServerSettings {
  const [target, ...args] = [...(flags.url ? [flags.url] : []), ...words];
  if (!target) throw new UsageError("Give the server's URL, or -- and then its command.");
  const { env, header, description, clientId, callbackPort } = flags;
  const type = flags.transport ?? (LOOKS_LIKE_URL.test(target) ? "http" : "stdio");
  if (type === "stdio") {
    if (header || clientId || callbackPort)
      throw new UsageError("Headers and OAuth are for a URL. A command takes --env.");
    return { command: target, args, env: pairs(env, "=", "--env NAME=VALUE"), description };
  }
  const isUrl = target.includes("${") || (/^https?:\/\//i.test(target) && URL.canParse(target));
  if (!isUrl || args.length > 0) throw new UsageError("Give one URL, which starts with http:// or https://.");
  if (env) throw new UsageError("--env is for a command. A URL takes --header.");
  const port = callbackPort === undefined ? undefined : Number(callbackPort);
  if (port !== undefined && !(Number.isInteger(port) && port > 0 && port < 65_536)) {
    throw new UsageError(`--callback-port must be a number from 1 to 65535, not ${callbackPort}.`);
  }
  const oauth = clientId || port ? { clientId, callbackPort: port } : undefined;
  return { type, url: target, headers: pairs(header, ":", '--header "NAME: VALUE"'), oauth, description };
}

/** A wrong pair is not repeated in the error: it may be a token. */
function pairs(given: readonly string[] | undefined, sign: string, form: string): Record<string, string> | undefined {
  const entries = given?.map((pair) => {
    const [, name, value] = new RegExp(`^([\\w.-]+)${sign}\\s*(.*)$`, "s").exec(pair) ?? [];
    if (name === undefined) throw new UsageError(`Write it as ${form}.`);
    return [name, value];
  });
  return entries && Object.fromEntries(entries);
}
