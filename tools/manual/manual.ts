import * as z from "zod";
import manifest from "../../package.json" with { type: "json" };
import { ToolError } from "../../src/errors.js";
import { didYouMean, nearest } from "../../src/text/nearest.js";
import { oneLine } from "../../src/text/shorten.js";
import { Tool, type ToolContext } from "../../src/toolkit/tool.js";
import { builtFile } from "../../src/workspace/built-file.js";
import { page as paged } from "../system/page.js";
import { type Page, readPages, sectionsOf } from "./pages.js";
import { rankSections } from "./rank.js";
import { say } from "./words.js";

const SECTIONS_SHOWN = 4;
const SECTIONS_NAMED = 6;

const parameters = z.object({
  query: z.string().optional(),
  page: z.string().optional(),
  offset: z.number().int().min(0).default(0),
});
type Arguments = z.infer<typeof parameters>;

/** Reads the manual that ships in the package. It opens only the pages that it lists, so it needs no approval. */
export class ManualTool extends Tool<Arguments> {
  readonly stopToken = "</manual>";
  override readonly effect = "none";
  override readonly look = true;
  override readonly parameters = parameters;

  constructor(private readonly root = builtFile("..")) {
    super();
  }

  get systemDescription(): string {
    return say("manual");
  }

  execute({ query, page, offset }: Arguments, { room }: ToolContext): string {
    const pages = readPages(this.root);
    if (pages.length === 0) throw new ToolError(say("missing"));
    const named = page?.trim() ? findPage(pages, page) : undefined;
    const text = query?.trim() ? bestSections(named ? [named] : pages, query) : (named?.text ?? contentsOf(pages));
    return paged(text, offset, room);
  }
}

function bestSections(pages: readonly Page[], query: string): string {
  const ranked = rankSections(pages.flatMap(sectionsOf), query);
  if (ranked.length === 0) return say("no-match", { pages: namesOf(pages) });
  const shown = ranked.slice(0, SECTIONS_SHOWN).map(({ page, text }) => `[${page}]\n${text.trim()}`);
  const next = ranked.slice(SECTIONS_SHOWN).slice(0, SECTIONS_NAMED);
  const also = say("also", { sections: next.map(({ page, heading }) => `${page} (${heading})`).join(", ") });
  return [...shown, ...(next.length > 0 ? [also] : [])].join("\n\n");
}

function contentsOf(pages: readonly Page[]): string {
  const lines = pages.map(
    (page) =>
      `${page.name}: ${sectionsOf(page)
        .map(({ heading }) => heading)
        .join("; ")}`,
  );
  return say("contents", { version: manifest.version, pages: lines.join("\n") });
}

/** Takes a page's name as the contents give it, or as a link between pages does. */
function findPage(pages: readonly Page[], given: string): Page {
  const plain = (name: string): string => name.toLowerCase().replace(/^(\.*\/)+|(\.md)?(#.*)?$/g, "");
  const wanted = plain(given.trim());
  const found =
    pages.find(({ name }) => plain(name) === wanted) ?? pages.find(({ name }) => plain(name).endsWith(`/${wanted}`));
  if (found) return found;
  const names = pages.map(({ name }) => name);
  const hint = didYouMean(nearest(wanted, names, (name) => [plain(name), plain(name).replace(/.*\//, "")]));
  throw new ToolError(say("no-page", { page: oneLine(given, 80), hint, pages: namesOf(pages) }));
}

function namesOf(pages: readonly Page[]): string {
  return pages.map(({ name }) => name).join(", ");
}
