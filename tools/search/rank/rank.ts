import type { Corpus, IndexedFile } from "../corpus/corpus.js";
import { type Definition, definitionsIn } from "../corpus/vocabulary.js";
import type { CachedModel } from "../model/cached-model.js";
import { dot } from "../model/vectors.js";
import type { Request, Segment } from "../protocol.js";
import { Aversion } from "./aversion.js";
import { clustersOf } from "./clusters.js";
import { excerpt } from "./excerpt.js";
import { embedFile, embedLine } from "./meaning.js";
import { parseQuery, type Query } from "./query.js";
import { reachIn } from "./reach.js";
import { scoreFiles } from "./score-files.js";
import { select } from "./select.js";
import { type Signals, scoreOf } from "./signals.js";
import { standingFor } from "./standing.js";

/** How many files the second pass reads. It bounds the model's work, however large the project. */
const SHORTLIST = 24;
/** A segment is shown only if its file has some of the query's words, or the model finds it this close. */
const LEAST_WORDS = 0.03;
const LEAST_COSINE = 0.25;

interface Search {
  corpus: Corpus;
  model: CachedModel | undefined;
  aversion: Aversion | undefined;
  reach(definitions: readonly Definition[]): number;
}

interface Candidate {
  file: IndexedFile;
  signals: Signals;
  /** What the file's path leaves of any score. */
  standing: number;
}

/** Scores every file by its words, then the best files' lines by their words and, with a model, by their meaning. */
export async function rank(
  corpus: Corpus,
  { queries, negativeQuery, limit }: Pick<Request, "queries" | "negativeQuery" | "limit">,
  model?: CachedModel,
  onProgress?: (done: number, total: number) => void,
): Promise<Segment[]> {
  const { files, vocabulary } = corpus;
  const aversion = negativeQuery ? await Aversion.of(negativeQuery, queries, corpus, model) : undefined;
  const search = { corpus, model, aversion, reach: reachIn(files, vocabulary.words.length) };
  const rankings: Segment[][] = [];
  for (const [asked, text] of queries.entries()) {
    const query = parseQuery(text, vocabulary.words, model?.thesaurus);
    const { weights, files: scored } = scoreFiles(files, query);
    const standingOf = standingFor(text);
    const shortlist = scored
      .map(({ file, signals }) => {
        const standing = standingOf(file.path) * (aversion?.forPath(file) ?? 1);
        return { file, signals, standing, score: standing * scoreOf(signals) };
      })
      .sort((a, b) => b.score - a.score || b.standing - a.standing)
      .slice(0, Math.max(SHORTLIST, limit));
    const segments: Segment[] = [];
    for (const [done, candidate] of shortlist.entries()) {
      onProgress?.(asked * shortlist.length + done, queries.length * shortlist.length);
      segments.push(...(await segmentsOf(candidate, query, weights, search)));
    }
    rankings.push(segments);
  }
  return select(rankings, limit);
}

async function segmentsOf(candidate: Candidate, query: Query, weights: number[], search: Search): Promise<Segment[]> {
  const { corpus, model, aversion, reach } = search;
  const { file } = candidate;
  const source = { codes: file.codes, lines: await corpus.lines(file.path), definitions: definitionsIn(file.codes) };
  const ofFile = { ...candidate.signals, reach: reach(source.definitions) };
  const wanted = await model?.embed(query.text);
  const about = model && (await embedFile(model, file.path, source, corpus.vocabulary.words));
  const segments: Segment[] = [];
  for (const cluster of clustersOf(source, query, weights)) {
    const signals: Signals = { ...ofFile, ...cluster.signals };
    const vectors = about ? [about, await embedLine(model, source.lines[cluster.peak])] : [];
    if (wanted) [signals.fileMeaning, signals.lineMeaning] = vectors.map((vector) => dot(wanted, vector));
    const lines = excerpt(source, cluster);
    if (!isRelated(signals) || !lines.text) continue;
    const kept = aversion?.forLines(file, lines.startLine, lines.endLine, vectors) ?? 1;
    // The definition of the very name is wanted even when it is in a test.
    const standing = signals.defines === 1 ? Math.sqrt(candidate.standing) : candidate.standing;
    segments.push({ path: file.path, ...lines, score: standing * kept * scoreOf(signals) });
  }
  return segments;
}

function isRelated({ body = 0, fileName = 0, folder = 0, fileMeaning = 0, lineMeaning = 0 }: Signals): boolean {
  return body + fileName + folder >= LEAST_WORDS || Math.max(fileMeaning, lineMeaning) >= LEAST_COSINE;
}
