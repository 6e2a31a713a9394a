import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import * as z from "zod";
import { messageOf, UsageError } from "../../src/errors.js";

const FILE = z.strictObject({ task: z.string().min(1), test: z.array(z.string()).min(1) });

/** A folder with task.json, the `project` to work on, and optional `checks` that are laid over it only to test it. */
export interface Task extends z.output<typeof FILE> {
  name: string;
  folder: string;
}

/** Reads every task before any runs, so that a bad one costs nothing. */
export function readTasks(parent: string): Task[] {
  const names = existsSync(parent)
    ? readdirSync(parent).filter((name) => existsSync(join(parent, name, "task.json")))
    : [];
  if (names.length === 0) throw new UsageError(`${parent} has no folder with a task.json. See docs/benchmarks.md.`);
  return names.sort().map((name) => {
    const folder = resolve(parent, name);
    try {
      if (!existsSync(join(folder, "project"))) throw new Error("it has no project folder");
      return { name, folder, ...FILE.parse(JSON.parse(readFileSync(join(folder, "task.json"), "utf8"))) };
    } catch (error) {
      throw new UsageError(`Task ${name}: ${error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error)}`);
    }
  });
}
