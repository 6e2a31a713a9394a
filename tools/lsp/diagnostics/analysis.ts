import { parse } from "node:path";
import type { Texts } from "../servers/documents.js";
import type { Client, LanguageServer } from "../servers/language-server.js";
import { readSources } from "../servers/sources.js";
import { newErrors, type Problem } from "./new-errors.js";
import { type RelatedFiles, relatedFiles } from "./related-files.js";
import { requestErrors } from "./request-errors.js";

/** How many files are checked beside those that were edited or have new errors. */
const MAX_RELATED = 50;

export interface Findings {
  /** The files that were checked, as they were then. */
  texts: Texts;
  /** Only the files that have some. */
  newErrors: ReadonlyMap<string, Problem[]>;
  olderErrors: number;
  uncheckedFiles: number;
}

/**
 * Tells the errors that edits brought from those that were there before. The server is shown the old texts after the
 * fact, so no edit has to wait for it.
 */
export class Analysis {
  /** The errors that each file had before the edits. */
  readonly baselines = new Map<string, readonly Problem[]>();
  /** Each edited file's text before its first edit. Undefined for one that did not exist. */
  readonly #originals = new Map<string, string | undefined>();
  /** The texts for which related files were last looked for. */
  #searched: Texts = new Map();
  /** The latest first. */
  #related: RelatedFiles = { direct: [], indirect: [] };
  /** A file stays checked for as long as it has new errors. */
  #broken: string[] = [];

  constructor(
    private readonly server: LanguageServer,
    private readonly mayRead: (path: string) => boolean,
  ) {}

  noteEdit(path: string, before: string | undefined): void {
    if (!this.#originals.has(path)) this.#originals.set(path, before);
  }

  /** For a file that had new errors when the run was saved. */
  resume(path: string, baseline: readonly Problem[]): void {
    this.baselines.set(path, baseline);
    this.#broken.push(path);
  }

  async run(client: Client): Promise<Findings> {
    const originals = new Map(this.#originals);
    const oldTexts = new Map([...originals].map(([path, text]) => [path, text ?? ""]));
    await this.#findRelated(client, oldTexts);
    const { direct, indirect } = this.#related;
    const related = [...new Set([...direct, ...indirect])].slice(0, MAX_RELATED);
    const paths = new Set([...originals.keys(), ...this.#broken, ...related]);
    const texts = readSources(paths);

    const now = [...(await requestErrors(client, texts, [...texts.keys()]))];
    for (const [path, problems] of now) {
      const isNewFile = originals.has(path) && originals.get(path) === undefined;
      if (!this.baselines.has(path) && (problems.length === 0 || isNewFile)) this.baselines.set(path, []);
    }
    await this.#takeBaselines(client, texts, oldTexts);
    const added = now.map(([path, problems]) => [path, newErrors(this.baselines.get(path) ?? [], problems)] as const);
    const broken = new Map(added.filter(([, problems]) => problems.length > 0));
    this.#broken = [...broken.keys()];
    return {
      texts,
      newErrors: broken,
      olderErrors: now.flatMap(([, problems]) => problems).length - [...broken.values()].flat().length,
      uncheckedFiles: direct.filter((path) => !paths.has(path)).length,
    };
  }

  /** Only a file that has errors needs to be checked as it was. */
  async #takeBaselines(client: Client, texts: Texts, oldTexts: Texts): Promise<void> {
    const unknown = [...texts.keys()].filter((path) => !this.baselines.has(path));
    if (unknown.length === 0) return;
    const before = await requestErrors(client, new Map([...texts, ...oldTexts]), unknown);
    // Some servers resolve imports on disk alone, and so miss a deleted module even when it is shown to them.
    const deleted = [...oldTexts.keys()].filter((path) => !texts.has(path)).map((path) => parse(path).name);
    const isOld = ({ message }: Problem): boolean =>
      !message.split(/[^\p{L}\p{N}_-]+/u).some((word) => deleted.includes(word));
    for (const [path, problems] of before) this.baselines.set(path, problems.filter(isOld));
  }

  async #findRelated({ connection, documents }: Client, oldTexts: Texts): Promise<void> {
    const texts = readSources(oldTexts.keys());
    const edits = [...oldTexts]
      .map(([path, old]) => ({ path, before: this.#searched.get(path) ?? old, after: texts.get(path) ?? "" }))
      .filter(({ before, after }) => before !== after);
    if (edits.length === 0) return;
    await documents.show(new Map([...documents.texts, ...edits.map(({ path, before }) => [path, before] as const)]));
    const found = await relatedFiles(edits, connection, this.server.installation);
    for (const kind of ["direct", "indirect"] as const) {
      this.#related[kind] = [...new Set([...found[kind].filter(this.mayRead), ...this.#related[kind]])];
    }
    this.#searched = new Map([...oldTexts.keys()].map((path) => [path, texts.get(path) ?? ""]));
  }
}
