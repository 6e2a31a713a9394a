import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { messageOf, UsageError } from "../errors.js";
import { parseJson } from "../protocol/call.js";
import { lockRun } from "../runs/run-lock.js";
import { writePrivateFile } from "../workspace/atomic-write.js";
import { canGoOn, OUTCOME, type Outcome } from "./outcome.js";
import type { ProgressStore } from "./progress.js";
import { checkStored } from "./stored.js";
import { fileNameOf, fingerprintOf, type Task } from "./task.js";

const text = z.string();
const RESULT = OUTCOME.extend({ id: text, task: text, repo: text, ref: text, cost: z.number().nullable() });

/** A task and how it ended. Here `patch` is the name of a file in the same folder. */
export type Result = z.output<typeof RESULT>;

/** A batch's output folder: for each task that has ended, a patch and then a result. One process has it at a time. */
export class Results {
  readonly close: () => void;
  readonly #own: string;

  constructor(readonly folder: string) {
    this.#own = join(folder, ".batch");
    try {
      mkdirSync(this.#own, { recursive: true });
    } catch (error) {
      throw new UsageError(`Results cannot go to ${folder} (${messageOf(error)}). Choose a folder with --out.`);
    }
    this.close = lockRun(this.#own, folder);
  }

  /** Tells this batch's jobs from those of another with the same tasks, on a queue. */
  get id(): string {
    const path = join(this.#own, "id");
    if (!existsSync(path)) writePrivateFile(path, randomUUID());
    return readFileSync(path, "utf8");
  }

  /** A result of the same id for other words, or another repository or ref, does not count. */
  read(task: Task): Result | undefined {
    const path = join(this.folder, `${fileNameOf(task.id)}.json`);
    if (!existsSync(path)) return undefined;
    const result = checkStored(
      RESULT,
      parseJson(readFileSync(path, "utf8")),
      path,
      "Move it, or choose another --out.",
    );
    return fingerprintOf(result) === fingerprintOf(task) ? result : undefined;
  }

  write({ id, task, repo, ref }: Task, { version, ...outcome }: Outcome): Result {
    const name = fileNameOf(id);
    const result = { version, id, task, repo, ref, ...outcome, cost: outcome.usage.cost, patch: `${name}.patch` };
    writePrivateFile(join(this.folder, result.patch), Buffer.from(outcome.patch, "base64"));
    writePrivateFile(join(this.folder, `${name}.json`), `${JSON.stringify(result, null, 2)}\n`);
    if (!canGoOn(result)) rmSync(join(this.#own, fingerprintOf(result)), { recursive: true, force: true });
    return result;
  }

  progressOf(task: Task): ProgressStore {
    const folder = join(this.#own, fingerprintOf(task));
    return {
      async load() {
        const names = existsSync(folder) ? readdirSync(folder) : [];
        return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), "utf8")]));
      },
      async save(parts) {
        for (const [name, content] of Object.entries(parts)) writePrivateFile(join(folder, name), content);
      },
    };
  }
}
