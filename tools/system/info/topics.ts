export const TOPICS = [
  "time",
  "uptime",
  "battery",
  "battery_health",
  "gpu",
  "cpu",
  "memory",
  "disk",
  "os",
  "network",
] as const;

export type Topic = (typeof TOPICS)[number];

/** One line of `process_info`, without the arguments, which may hold secrets. */
export interface ProcessFacts {
  pid: number;
  name: string;
  user: string;
  /** Percent of the whole machine. */
  cpu: number;
  bytes: number;
}
