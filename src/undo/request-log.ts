import { appendFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { hasCode, JeevesError } from "../errors.js";
import { writePrivateFile } from "../workspace/atomic-write.js";
import { type FileState, fileState, hashOf, UNSEEN, type Version } from "./file-state.js";

const FORMAT_VERSION = 1;

/** Paths are relative to the project when they lie in it, and absolute otherwise. */
const before = z.object({ path: z.string(), before: fileState });
const change = before.extend({ after: fileState });
const line = z.discriminatedUnion("type", [
  z.object({ type: z.literal("request"), version: z.number(), text: z.string() }),
  /** Written ahead of a call. `files` are those that it declared, and `scan` says that it may change any other. */
  z.object({ type: z.literal("begin"), call: z.number(), files: z.array(before), scan: z.boolean() }),
  z.object({ type: z.literal("end"), call: z.number(), changes: z.array(change) }),
  /** What came before has been taken back. */
  z.object({ type: z.literal("undone") }),
]);
type Line = z.infer<typeof line>;
export type Change = z.infer<typeof change>;

export interface RecordedRequest {
  log: RequestLog;
  text: string;
  /** In the order made. */
  changes: Change[];
  /** A call may have made changes that are not on record. */
  incomplete: boolean;
}

/** One request's folder: an append-only log, and a copy of each version of a file that the log names. */
export class RequestLog {
  readonly #path: string;

  constructor(
    readonly folder: string,
    private readonly text = "",
  ) {
    this.#path = join(folder, "log.jsonl");
  }

  append(entry: Line): void {
    if (!existsSync(this.#path)) {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      writePrivateFile(this.#path, JSON.stringify({ type: "request", version: FORMAT_VERSION, text: this.text }));
    }
    // The newline comes first, so that a line torn by a crash cannot spoil the next.
    appendFileSync(this.#path, `\n${JSON.stringify(entry)}`);
  }

  /** Stores a version's content, and returns its state for the log. */
  keep({ state, bytes }: Version): FileState {
    if (state.kind !== "file" || existsSync(this.copyPath(state.hash))) return state;
    const content = bytes?.();
    if (content) writePrivateFile(this.copyPath(state.hash), content);
    return state;
  }

  copyPath(hash: string): string {
    return join(this.folder, hash);
  }

  /** Undefined when the copy is missing or damaged. */
  copy(hash: string): Buffer | undefined {
    const bytes = readIfPresent(this.copyPath(hash));
    return bytes && hashOf(bytes) === hash ? bytes : undefined;
  }

  read(): RecordedRequest {
    const request: RecordedRequest = { log: this, text: "", changes: [], incomplete: false };
    const open = new Map<number, Extract<Line, { type: "begin" }>>();
    for (const entry of (readIfPresent(this.#path)?.toString() ?? "").split("\n").map(parseLine)) {
      if (entry?.type === "request") {
        if (entry.version > FORMAT_VERSION)
          throw new JeevesError(`A newer Jeeves wrote ${this.#path}. Upgrade to use it.`);
        request.text = entry.text;
      } else if (entry?.type === "begin") {
        open.set(entry.call, entry);
      } else if (entry?.type === "end") {
        open.delete(entry.call);
        request.changes = request.changes.concat(entry.changes);
      } else if (entry?.type === "undone") {
        open.clear();
        request.changes = [];
      }
    }
    for (const { files, scan } of open.values()) {
      request.changes.push(...files.map((file) => ({ ...file, after: UNSEEN })));
      request.incomplete ||= scan;
    }
    return request;
  }
}

/** Each path's changes, in the order made. */
export function byPath(changes: readonly Change[]): Map<string, [Change, ...Change[]]> {
  const groups = new Map<string, [Change, ...Change[]]>();
  for (const change of changes) {
    if (!groups.get(change.path)?.push(change)) groups.set(change.path, [change]);
  }
  return groups;
}

function parseLine(text: string): Line | undefined {
  try {
    return line.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

function readIfPresent(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    if (hasCode(error, "ENOENT", "ENOTDIR")) return undefined;
    throw error;
  }
}
