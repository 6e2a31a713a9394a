import { type Entry, type Files, walk } from "../paths/walk.js";
import { Expression } from "./find-expression.js";
import type { Reading } from "./reading.js";

/** What `find` is asked to do. */
export interface Search {
  starts: string[];
  /** The files that it prints, deletes or runs a command on. */
  found: Files;
  /** Those of its actions that are given, such as `-print` and `-delete`. */
  actions: string[];
  /** Where each command that it runs lies among the arguments. */
  commands: [start: number, end: number][];
}

/** The commands of `-exec` are judged by themselves. */
export function find(args: readonly string[], cwd: string): Reading | undefined {
  const search = searchOf(args, cwd);
  if (!search || search.actions.includes("-delete")) return undefined;
  const listsMatches = ([start, end]: [number, number]): boolean =>
    /^[ef]?grep( -[EFHiIw]+)* -[EFHiIw]*[lLq][EFHiIw]* /.test(args.slice(start, end).join(" ")) &&
    args.slice(start, end).filter((word) => !word.startsWith("-")).length === 3 &&
    args[end - 1] === "{}";
  const namesOnly = search.commands.every(listsMatches) && !search.actions.some((name) => /^-(ls|printf)$/.test(name));
  return { use: "list", paths: search.starts, prints: namesOnly ? search.found : undefined };
}

/** Undefined for a form that is not understood, as are those that follow links or write a list to a file. */
export function searchOf(args: readonly string[], cwd: string): Search | undefined {
  const first = args.findIndex((word) => /^-|^[!()]$/.test(word));
  const named = first < 0 ? [...args] : args.slice(0, first);
  const expression = new Expression(args, named.length);
  const test = expression.read();
  if (!test) return undefined;
  const { actions, commands, maxDepth } = expression;
  const starts = named.length > 0 ? named : ["."];
  const prunes = !args.includes("-depth") && !actions.includes("-delete");
  async function* found(): AsyncGenerator<Entry> {
    let pruned = false;
    const enters = (_: Entry, depth: number): boolean => depth < maxDepth && !(prunes && pruned);
    for (const start of starts) {
      for await (const [entry, depth] of walk(start, cwd, { enters })) {
        const visit = { entry, depth, acted: false, pruned: false };
        const fits = test?.(visit, true);
        pruned = visit.pruned;
        if (actions.length > 0 ? visit.acted : fits !== false) yield entry;
      }
    }
  }
  return { starts, found, actions, commands };
}
