import type { Position } from "vscode-languageserver-protocol";
import * as z from "zod";
import { unlessAborted, Watchdog } from "../../../src/async/watchdog.js";
import { ToolError } from "../../../src/errors.js";
import { oneLine } from "../../../src/text/shorten.js";
import type { ToolContext } from "../../../src/toolkit/tool.js";
import type { Connection } from "../servers/connection.js";
import { documentAt, type Texts } from "../servers/documents.js";
import { untilIdle } from "../servers/language-server.js";
import { ServerPool } from "../servers/pool.js";
import { declarationsIn, filesMentioning, readSources } from "../servers/sources.js";
import { say } from "../words.js";

const WAIT_SECONDS = 30;
const MAX_OPENED = 200;

export const identifier = z.string().trim().regex(/^\S+$/, "Give one identifier");
export const symbolParameters = z.object({
  name: z.string().min(1),
  symbol: identifier,
  line: z.int().min(1).optional(),
});
export type SymbolArguments = z.output<typeof symbolParameters>;

/** Sends a request about an identifier in a file. `texts` are the files that the server was shown. */
export async function askServer<Result>(
  method: string,
  params: object,
  args: SymbolArguments,
  context: ToolContext,
): Promise<{ result: Result | null; texts: Texts }> {
  const { name, symbol } = args;
  const path = context.workspace.realPath(name);
  if (!context.mayRead(path)) throw new ToolError(say("guarded", { name }));
  const server = ServerPool.of(context).serverFor(path);
  if (!server) throw new ToolError(say("no-server", { name }));
  // A server may not know of a file that no configuration lists, or not yet of a change on disk.
  const others = (await filesMentioning([symbol], server.installation)).filter((other) => context.mayRead(other));
  const texts = readSources([path, ...others.slice(0, MAX_OPENED)]);
  const text = texts.get(path);
  if (text === undefined) throw new ToolError(say("no-file", { name }));

  const answer = server.use(async ({ connection, documents }) => {
    await documents.show(texts);
    await untilIdle(connection);
    const position = await positionOf(args, path, text, connection);
    await untilIdle(connection);
    return connection.request<Result | null>(method, { ...documentAt(path), position, ...params });
  });
  const watchdog = new Watchdog(context.signal);
  watchdog.expect(WAIT_SECONDS * 1000, () => new ToolError(say("too-slow", { seconds: WAIT_SECONDS })));
  return { result: await unlessAborted(answer, watchdog.signal).finally(() => watchdog.release()), texts };
}

/** Without a line, that is the file's declaration of the identifier, or else its first use outside a comment. */
async function positionOf(
  args: SymbolArguments,
  path: string,
  text: string,
  connection: Connection,
): Promise<Position> {
  const { name, symbol, line } = args;
  const word = new RegExp(
    `(?<![\\p{L}\\p{N}_$])${symbol.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")}(?![\\p{L}\\p{N}_$])`,
    "u",
  );
  const lines = text.split("\n");
  const found = lines
    .map((one, line) => ({ line, character: one.search(word) }))
    .filter(({ character }) => character >= 0);
  const numbers = (places: Position[]): string => oneLine(places.map((place) => place.line + 1).join(", "), 200);
  const [first] = found;
  if (!first) throw new ToolError(say("no-symbol", { name, symbol }));
  const declarations = (await declarationsIn(path, connection)).filter((one) => one.name === symbol);
  if (line !== undefined) {
    const given = found.find((place) => place.line === line - 1);
    if (!given) throw new ToolError(say("not-on-line", { name, symbol, line, lines: numbers(found) }));
    return given;
  }
  const declared = found.filter((place) => declarations.some((one) => one.line === place.line));
  if (declared.length > 1) throw new ToolError(say("ambiguous", { name, symbol, lines: numbers(declared) }));
  return declared[0] ?? found.find((place) => !/^\s*(\/\/|\/?\*|#)/.test(lines[place.line] ?? "")) ?? first;
}
