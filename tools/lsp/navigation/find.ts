import type { Location, LocationLink } from "vscode-languageserver-protocol";
import type { Effect } from "../../../src/permissions/gate.js";
import { oneLine } from "../../../src/text/shorten.js";
import { Tool, type ToolContext } from "../../../src/toolkit/tool.js";
import { pathText } from "../../files/words.js";
import { pathOf } from "../servers/documents.js";
import { readSources } from "../servers/sources.js";
import { say } from "../words.js";
import { askServer, type SymbolArguments, symbolParameters } from "./ask-server.js";

const MAX_PLACES = 100;

type Places = Location | (Location | LocationLink)[];

abstract class FindTool extends Tool<SymbolArguments> {
  override effect: Effect = "read";
  override look = true;
  override readonly parameters = symbolParameters;

  get systemDescription(): string {
    return say(this.name);
  }
}

export class FindDefinitionTool extends FindTool {
  readonly stopToken = "</find_definition>";

  async execute(args: SymbolArguments, context: ToolContext): Promise<string> {
    const { result } = await askServer<Places>("textDocument/definition", {}, args, context);
    const lines = listed([result ?? []].flat(), context);
    return [say(lines.length > 0 ? "definitions" : "no-definition", { symbol: args.symbol }), ...lines].join("\n");
  }
}

export class FindReferencesTool extends FindTool {
  readonly stopToken = "</find_references>";

  async execute(args: SymbolArguments, context: ToolContext): Promise<string> {
    const params = { context: { includeDeclaration: true } };
    const places = (await askServer<Location[]>("textDocument/references", params, args, context)).result ?? [];
    return [say("references", { symbol: args.symbol, count: places.length }), ...listed(places, context)].join("\n");
  }
}

/** A file that needs approval to be read, such as a library's outside the project, is named but not quoted. */
function listed(places: readonly (Location | LocationLink)[], { workspace, mayRead }: ToolContext): string[] {
  const shown = places
    .map((place) => ("uri" in place ? place : { uri: place.targetUri, range: place.targetSelectionRange }))
    .map(({ uri, range }) => ({ path: pathOf(uri), line: range.start.line }))
    .sort((a, b) => a.path.localeCompare(b.path) || a.line - b.line)
    .slice(0, MAX_PLACES);
  const texts = readSources(new Set(shown.map(({ path }) => path).filter((path) => mayRead(path))));
  const lines = shown.map(({ path, line }) => {
    const source = oneLine(texts.get(path)?.split("\n")[line] ?? "", 200);
    return `${pathText(workspace.display(path))}:${line + 1}${source && `: ${source}`}`;
  });
  return places.length > MAX_PLACES ? [...lines, say("more-places", { count: places.length - MAX_PLACES })] : lines;
}
