import { readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import * as z from "zod";
import { writePrivateFile } from "../workspace/atomic-write.js";
import { RequestLog } from "./request-log.js";

const FORMAT = z.object({
  version: z.literal(1),
  undos: z.array(z.object({ time: z.number(), requests: z.array(z.array(z.string())) })),
});
type Stored = z.infer<typeof FORMAT>["undos"];

export interface PastUndo {
  /** In milliseconds since 1970. */
  time: number;
  /** The logs of each request, in the order undone. */
  requests: (readonly RequestLog[])[];
}

/** A project's undos that can still be redone. */
export class RedoStack {
  readonly #path: string;

  constructor(private readonly folder: string) {
    this.#path = join(folder, "redo.json");
  }

  top(): PastUndo | undefined {
    const undo = this.#read().at(-1);
    const open = (name: string): RequestLog => new RequestLog(join(this.folder, basename(name)));
    return undo && { time: undo.time, requests: undo.requests.map((names) => names.map(open)) };
  }

  push({ time, requests }: PastUndo): void {
    const names = requests.map((logs) => logs.map(({ folder }) => basename(folder)));
    this.#write([...this.#read(), { time, requests: names }]);
  }

  pop(): void {
    this.#write(this.#read().slice(0, -1));
  }

  clear(): void {
    rmSync(this.#path, { force: true });
  }

  #read(): Stored {
    try {
      return FORMAT.parse(JSON.parse(readFileSync(this.#path, "utf8"))).undos;
    } catch {
      return [];
    }
  }

  #write(undos: Stored): void {
    writePrivateFile(this.#path, JSON.stringify({ version: 1, undos }));
  }
}
