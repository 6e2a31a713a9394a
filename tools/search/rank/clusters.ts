import { definedName } from "../corpus/definitions.js";
import type { Codes, Definition } from "../corpus/vocabulary.js";
import type { Query } from "./query.js";
import { coverage, fit, weighed } from "./score-files.js";
import { type LineScores, scoreLines } from "./score-lines.js";
import { scoreOf } from "./signals.js";

const CLUSTERS_IN_A_FILE = 3;
/** Only the best lines of a file are tried as the centre of a cluster. */
const PEAKS = 40;
/** How many lines from its peak a cluster may reach. */
const RADIUS = 5;
/** What a term counts for beside the peak and not in it. */
const NEARBY = 0.8;
/** What a name counts for when the query only mentions it. */
const MENTIONED = 0.2;
/** What a line must add to the score to widen the cluster. */
const WORTH_SHOWING = 0.04;

/** Neighbouring lines that match a query. Lines are numbered from 0, and `last` is included. */
export interface Cluster {
  first: number;
  last: number;
  peak: number;
  signals: { lines: number; nameFit: number; defines: number };
}

export interface Source {
  codes: Codes;
  lines: readonly string[];
  definitions: readonly Definition[];
}

/** A file's best clusters, best first. Where no line matches, its first definitions stand for it. */
export function clustersOf({ codes, lines, definitions }: Source, query: Query, weights: readonly number[]): Cluster[] {
  const scores = scoreLines(codes, lines, query);
  const names = new Map(definitions.map(({ line, parts, whole }) => [line, { parts, whole }]));
  const alone = (line: number): Cluster => {
    const name = names.get(line);
    const nameFit = name
      ? fit(name.parts, query) * Math.sqrt(coverage([...name.parts, name.whole], query, weights))
      : 0;
    const asked = nameFit > 0 && query.symbols.includes(definedName(lines[line] ?? "") ?? "");
    const defines = asked ? (query.isSymbol ? 1 : MENTIONED) : 0;
    return {
      first: line,
      last: line,
      peak: line,
      signals: { lines: weighed(weights, scores.get(line) ?? []), nameFit, defines },
    };
  };
  const peaks = scores.size > 0 ? [...scores.keys()] : names.size > 0 ? [...names.keys()] : [0];
  const grown = bestFirst(peaks.map(alone))
    .slice(0, PEAKS)
    .map((cluster) => grow(cluster, scores, weights));
  const chosen: Cluster[] = [];
  for (const cluster of bestFirst(grown)) {
    if (chosen.every(({ first, last }) => cluster.peak > last + RADIUS || cluster.peak < first - RADIUS))
      chosen.push(cluster);
  }
  return chosen.slice(0, CLUSTERS_IN_A_FILE);
}

/** Takes in the lines around the peak, nearest first, that hold terms which it lacks. */
function grow({ peak, signals }: Cluster, scores: LineScores, weights: readonly number[]): Cluster {
  let held = scores.get(peak) ?? [];
  let [first, last] = [peak, peak];
  for (let distance = 1; distance <= RADIUS; distance++) {
    for (const line of [peak + distance, peak - distance]) {
      const strengths = scores.get(line);
      const wider = strengths?.map((strength, term) => Math.max(held[term] ?? 0, strength * NEARBY));
      if (!wider || weighed(weights, wider) - weighed(weights, held) < WORTH_SHOWING) continue;
      [held, first, last] = [wider, Math.min(first, line), Math.max(last, line)];
    }
  }
  return { first, last, peak, signals: { ...signals, lines: weighed(weights, held) } };
}

/** Within one file the lines count triple, since nothing else says where the rest of the query is. */
function bestFirst(clusters: readonly Cluster[]): Cluster[] {
  return clusters
    .map((cluster) => ({ cluster, score: scoreOf({ ...cluster.signals, lines: 3 * cluster.signals.lines }) }))
    .sort((a, b) => b.score - a.score)
    .map(({ cluster }) => cluster);
}
