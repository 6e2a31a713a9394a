import type { Segment } from "../protocol.js";

/** What each further segment of one file keeps of its score, so that a single file does not fill the answer. */
const REPEAT = 0.75;
/** A segment below this share of its query's best score is not worth its tokens. */
const CUTOFF = 0.5;

/** The best `limit` segments, with no line twice. Queries take turns, so that each is answered. */
export function select(rankings: readonly (readonly Segment[])[], limit: number): Segment[] {
  const turns = rankings.flatMap((segments) => ordered(segments).map((segment, turn) => ({ segment, turn })));
  const chosen: Segment[] = [];
  for (const { segment } of turns.sort((a, b) => a.turn - b.turn)) {
    if (chosen.length < limit && !chosen.some((other) => overlap(segment, other))) chosen.push(segment);
  }
  return bestFirst(chosen).map((segment) => ({ ...segment, score: Number(segment.score.toFixed(4)) }));
}

function ordered(segments: readonly Segment[]): Segment[] {
  const shares = new Map<string, number>();
  const spread = bestFirst(segments).map((segment) => {
    const share = shares.get(segment.path) ?? 1;
    shares.set(segment.path, share * REPEAT);
    return { ...segment, score: segment.score * share };
  });
  return bestFirst(spread).filter(({ score }) => score >= CUTOFF * (spread[0]?.score ?? 0));
}

function bestFirst(segments: readonly Segment[]): Segment[] {
  return segments.toSorted((a, b) => b.score - a.score);
}

function overlap(a: Segment, b: Segment): boolean {
  return a.path === b.path && a.startLine <= b.endLine && b.startLine <= a.endLine;
}
