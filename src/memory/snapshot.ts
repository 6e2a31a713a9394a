import * as z from "zod";
import { UsageError } from "../errors.js";
import { isRecord } from "../protocol/call.js";
import type { StateV1 } from "./format-1.js";
import type { JournalRecord } from "./journal-record.js";
import type { RunState } from "./state.js";
import { upgradeState } from "./upgrade.js";

export const SNAPSHOT_VERSION = 2;

/** A run as a JSON value. Later releases open it; treat its fields as private. */
export interface Snapshot {
  version: number;
  state: RunState;
  tools: ToolsSnapshot;
  /** What `recall` searches, unless the run's journal keeps it. */
  records?: readonly JournalRecord[];
}

export interface ToolsSnapshot {
  /** The on-demand entries that are loaded, each with the step that last used it, or null once its guide is closed. */
  loaded: Record<string, number | null>;
  /** The toolboxes' tools that were asked for by name, the latest last. */
  asked?: readonly string[];
  states: Record<string, unknown>;
  shared: Record<string, unknown>;
}

/** A snapshot of any release in today's format. `journal` gives the run's records, where the snapshot has none. */
export function openSnapshot(value: unknown, journal: () => readonly JournalRecord[]): Snapshot {
  const snapshot = checkSnapshot(value);
  if (snapshot.version === SNAPSHOT_VERSION) return snapshot;
  const state = upgradeState(snapshot.state as unknown as StateV1, snapshot.records ?? journal());
  return { ...snapshot, version: SNAPSHOT_VERSION, state };
}

/** Checks a value that claims to be a snapshot, so that a wrong one fails here and not some steps later. */
export function checkSnapshot(value: unknown): Snapshot {
  if (isRecord(value) && typeof value.version === "number" && value.version > SNAPSHOT_VERSION) {
    throw new UsageError(`This run was saved in format ${value.version}, by a later Jeeves. Upgrade to open it.`);
  }
  const [issue] = outline(isRecord(value) && value.version === 1).safeParse(value).error?.issues ?? [];
  if (issue) throw new UsageError(`This is not a whole snapshot of a run (${issue.path.join(".")}: ${issue.message}).`);
  return value as Snapshot;
}

function outline(isFormat1: boolean): z.ZodType {
  const [text, count] = [z.string(), z.number()];
  const passages = z.array(z.object({ text }));
  const named = <Value extends z.ZodType>(value: Value): z.ZodType => z.record(text, value);
  const directive = z.object({ current: text, additions: z.array(text) });
  const memory = z.object({ recent: passages, shown: named(z.object({ text })) });
  const record = z.object({ blocks: z.array(passages), omitted: named(count) });
  const format1 = {
    directive: directive.extend({ earlier: z.array(text), lastAnswer: text }),
    memory: memory.extend({ ledger: passages }),
    news: passages,
  };
  const format2 = { directive, memory: memory.extend({ record, open: text }), pending: passages };
  return z.object({
    version: z.literal([1, SNAPSHOT_VERSION]),
    state: z.object({
      step: count,
      ...(isFormat1 ? format1 : format2),
      answer: text.nullable(),
      usage: z.object({ input: count, output: count, cost: count.nullable() }),
    }),
    tools: z.object({ loaded: named(count.nullable()), states: named(z.unknown()), shared: named(z.unknown()) }),
    records: z.array(z.object({ type: text, step: count })).optional(),
  });
}
