import { appendFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { ifPresent, JeevesError } from "../errors.js";
import { parseJson } from "../protocol/call.js";
import { writePrivateFile } from "../workspace/atomic-write.js";
import { Copies, pack } from "./copies.js";
import { type FileState, fileState, UNSEEN, type Version } from "./file-state.js";

const FORMAT_VERSION = 1;

/** Paths are relative to the project when they lie in it, and absolute otherwise. */
const before = z.object({ path: z.string(), before: fileState });
const change = before.extend({ after: fileState });
const line = z.discriminatedUnion("type", [
  z.object({ type: z.literal("request"), version: z.number(), text: z.string() }),
  /** Written ahead of a call. `files` are those that it declared, and `scan` says that it may change any other. */
  z.object({ type: z.literal("begin"), call: z.number(), files: z.array(before), scan: z.boolean() }),
  z.object({ type: z.literal("end"), call: z.number(), changes: z.array(change) }),
  pack.extend({ type: z.literal("pack") }),
  /** An undo or a redo is about to write into files in place. The line that ends it is one of the next two. */
  z.object({ type: z.literal("overwriting") }),
  /** What came before has been undone. */
  z.object({ type: z.literal("undone") }),
  /** What the last `undone` covered is in place again. */
  z.object({ type: z.literal("redone") }),
]);
const owner = z.object({ run: z.string().optional(), request: z.string() });
type Owner = z.infer<typeof owner>;
type Line = z.infer<typeof line>;
export type Change = z.infer<typeof change>;

export interface RecordedRequest {
  /** Oldest first. */
  logs: readonly RequestLog[];
  text: string;
  /** In the order made. */
  changes: Change[];
  /** The changes that the last undo covered. */
  undone: Change[];
  /** A call may have made changes that are not on record. */
  incomplete: boolean;
  /** An undo or a redo was killed, perhaps in the middle of a file. */
  halfWritten: boolean;
}

/** What one process did for one request: a folder with an append-only log, and a copy of each version of a file that the log names. */
export class RequestLog {
  readonly copies: Copies;
  readonly #path: string;
  readonly #ownerPath: string;

  constructor(
    readonly folder: string,
    private readonly text = "",
  ) {
    this.copies = new Copies(folder);
    this.#path = join(folder, "log.jsonl");
    this.#ownerPath = join(folder, "owner.json");
  }

  /** Undefined for a log from before requests had ids. */
  owner(): Owner | undefined {
    return owner.safeParse(parseJson(ifPresent(() => readFileSync(this.#ownerPath))?.toString() ?? "")).data;
  }

  setOwner(value: Owner): void {
    writePrivateFile(this.#ownerPath, JSON.stringify(value));
  }

  append(entry: Line): void {
    if (!existsSync(this.#path)) {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      writePrivateFile(this.#path, JSON.stringify({ type: "request", version: FORMAT_VERSION, text: this.text }));
    }
    // The newline comes first, so that a line torn by a crash cannot spoil the next.
    appendFileSync(this.#path, `\n${JSON.stringify(entry)}`);
  }

  /** Stores the content of versions that the next line will name. */
  keep(versions: readonly Version[]): void {
    const written = this.copies.keep(versions);
    if (written) this.append({ type: "pack", ...written });
  }

  read(): RecordedRequest {
    const content = ifPresent(() => readFileSync(this.#path))?.toString();
    const logs = content === undefined ? [] : [this];
    const request: RecordedRequest = { logs, text: "", changes: [], undone: [], incomplete: false, halfWritten: false };
    const open = new Map<number, Extract<Line, { type: "begin" }>>();
    for (const entry of (content ?? "").split("\n").map((text) => line.safeParse(parseJson(text)).data)) {
      if (entry) request.halfWritten = entry.type === "overwriting";
      if (entry?.type === "request") {
        if (entry.version > FORMAT_VERSION)
          throw new JeevesError(`A newer Jeeves wrote ${this.#path}. Upgrade to use it.`);
        request.text = entry.text;
      } else if (entry?.type === "pack") {
        this.copies.addPack(entry);
      } else if (entry?.type === "begin") {
        open.set(entry.call, entry);
      } else if (entry?.type === "end") {
        open.delete(entry.call);
        request.changes = request.changes.concat(entry.changes);
      } else if (entry?.type === "undone") {
        open.clear();
        request.undone = request.changes;
        request.changes = [];
      } else if (entry?.type === "redone") {
        request.changes = request.undone.concat(request.changes);
        request.undone = [];
      }
    }
    for (const { files, scan } of open.values()) {
      request.changes.push(...files.map((file) => ({ ...file, after: UNSEEN })));
      request.incomplete ||= scan;
    }
    return request;
  }
}

/** The request whose logs these are, oldest first. */
export function readRequest(logs: readonly RequestLog[]): RecordedRequest {
  const parts = logs.map((log) => log.read());
  return {
    logs: parts.flatMap((part) => part.logs),
    text: parts.find(({ text }) => text)?.text ?? "",
    changes: parts.flatMap(({ changes }) => changes),
    undone: parts.flatMap(({ undone }) => undone),
    incomplete: parts.some(({ incomplete }) => incomplete),
    halfWritten: parts.some(({ halfWritten }) => halfWritten),
  };
}

/** Undefined unless `state` is a file of which one of the logs has an undamaged copy. */
export function findCopy(logs: readonly RequestLog[], state: FileState): Buffer | undefined {
  if (state.kind !== "file") return undefined;
  for (const { copies } of logs) {
    const bytes = copies.read(state.hash);
    if (bytes) return bytes;
  }
  return undefined;
}

/** The same as a file, for the user. */
export function findCopyPath(logs: readonly RequestLog[], state: FileState): string | undefined {
  return state.kind === "file" ? logs.map(({ copies }) => copies.extract(state.hash)).find(Boolean) : undefined;
}

/** Each path's changes, in the order made. */
export function byPath(changes: readonly Change[]): Map<string, [Change, ...Change[]]> {
  const groups = new Map<string, [Change, ...Change[]]>();
  for (const change of changes) {
    if (!groups.get(change.path)?.push(change)) groups.set(change.path, [change]);
  }
  return groups;
}
