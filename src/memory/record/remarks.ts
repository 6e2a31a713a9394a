import { wellFormed } from "../../text/shorten.js";
import { wording } from "../../text/wording.js";
import type { Entry } from "./entry.js";

/** The characters that stay at each end of a shortened remark. Conclusions stand at the end. */
const KEPT = { opening: 170, end: 190 };
const LONG = 400;
/** So many long remarks between two folds are plans or findings. More are a habit of thinking aloud. */
const MOST_LONG = 2;

export function shortRemark(text: string): string {
  if (text.length <= LONG) return text;
  return `${wellFormed(text.slice(0, KEPT.opening))} ${wording("remark_cut")} ${wellFormed(text.slice(-KEPT.end))}`;
}

/** A model that thinks aloud at every step would fill the record with that, and pay to read it at every later one. */
export function withoutThinkingAloud(entries: readonly Entry[]): readonly Entry[] {
  const isLong = ({ kind, text }: Entry): boolean => kind === "remark" && text.length > LONG;
  if (entries.filter(isLong).length <= MOST_LONG) return entries;
  return entries.map((entry) => (isLong(entry) ? { ...entry, text: shortRemark(entry.text) } : entry));
}
