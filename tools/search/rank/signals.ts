/** What counts towards a segment's score, and how much. Each signal runs from 0 to 1. */
export const WEIGHTS = {
  /** BM25 over the file's words. */
  body: 4,
  /** BM25 over the names that the file defines. */
  names: 1.8,
  /** The file has the query's words side by side, in their order. */
  phrase: 1.2,
  /** How much of the query is in the file's name. */
  fileName: 1.1,
  /** How much of the file's name is in the query. */
  fileNameFit: 1.2,
  /** How much of the query is in the names of its folders. */
  folder: 3.6,
  /** The file defines the query's symbols, in some naming style. */
  mayDefine: 0.8,
  /** How widely other files use the names that it defines. */
  reach: 3.6,
  /** The cosine of the query with the file's path and names. */
  fileMeaning: 4,
  /** How much of the query is in the segment's lines. */
  lines: 1,
  /** How closely a name defined in the segment and the query agree. */
  nameFit: 1.2,
  /** The segment defines the very name that was asked for. */
  defines: 2.5,
  /** The cosine of the query with the segment's best line. */
  lineMeaning: 4.4,
};

export type Signals = Partial<Record<keyof typeof WEIGHTS, number>>;

/** The weighted mean of the signals that are given. */
export function scoreOf(signals: Signals): number {
  let [total, weights] = [0, 0];
  for (const [name, value] of Object.entries(signals)) {
    const weight = WEIGHTS[name as keyof Signals];
    total += weight * Math.max(0, value);
    weights += weight;
  }
  return total / weights;
}
