import { Readable, Writable } from "node:stream";
import { ndJsonStream } from "@agentclientprotocol/sdk";
import { logIn } from "../acp/login.js";
import { serveEditor } from "../acp/server.js";
import { EXIT_CODES } from "../exit.js";
import { settingsFrom, withSessionFlags } from "../flags.js";
import type { Invocation } from "./command.js";

/** Serves an editor on stdin and stdout until it leaves. */
export async function run({ parser, args, stop }: Invocation): Promise<number> {
  parser.option("--login", "set up a provider and its key in this terminal, then leave");
  withSessionFlags(parser).parse(args, { from: "user" });
  if (parser.opts().login) return logIn(settingsFrom(parser.opts()), stop);
  const stream = ndJsonStream(Writable.toWeb(process.stdout), Readable.toWeb(process.stdin) as ReadableStream);
  if (process.stdin.isTTY) process.stderr.write("Waiting for an editor's messages. Ctrl+C leaves.\n");
  // Whatever a user's tool logs would corrupt the protocol.
  globalThis.console = new console.Console(process.stderr);
  await serveEditor(stream, () => settingsFrom(parser.opts()), stop);
  return EXIT_CODES.answered;
}
