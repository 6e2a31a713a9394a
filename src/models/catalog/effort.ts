/** Every level that some model takes, from least to most. */
export const EFFORT_LEVELS = ["none", "minimal", "low", "medium", "high", "xhigh", "max"] as const;

export type EffortLevel = (typeof EFFORT_LEVELS)[number];

/** The nearest level that the model takes, and the higher of two. There is none for a model that does not reason. */
export function nearestEffort(wanted: EffortLevel, taken: readonly string[] = EFFORT_LEVELS): EffortLevel | undefined {
  const distance = (level: EffortLevel) => Math.abs(EFFORT_LEVELS.indexOf(level) - EFFORT_LEVELS.indexOf(wanted));
  const levels = EFFORT_LEVELS.filter((level) => taken.includes(level) && (level !== "none" || wanted === "none"));
  return levels.reverse().sort((one, other) => distance(one) - distance(other))[0];
}
