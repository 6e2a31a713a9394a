import { cpSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { projectFiles } from "../../src/workspace/ripgrep.js";
import { readLines } from "../../tools/search/corpus/source-file.js";
import paraphrases from "./paraphrases.json" with { type: "json" };

export interface Question {
  query: string;
  /** The files that answer it, as the ends of their paths. */
  answers: string[];
}

export interface Repository {
  name: string;
  /** The folder that is searched, and its path inside the checkout. */
  folder: string;
  root: string;
  semble: number;
  questions: Question[];
  /** Model-labelled queries that avoid the code's own words. */
  paraphrases: Question[];
}

export interface Hit {
  path: string;
  text: string;
}

interface Entry {
  name: string;
  root: string;
  semble_ndcg10: number;
  queries: { query: string; relevant: string[]; secondary: string[] }[];
}

/** `checkouts` has a folder for each entry's name. */
export function readRepositories(queriesFile: string, checkouts: string): Repository[] {
  const entries: Entry[] = JSON.parse(readFileSync(queriesFile, "utf8"));
  const reworded: Record<string, string[][]> = paraphrases;
  return entries.map(({ name, root, semble_ndcg10, queries }) => ({
    name,
    folder: join(checkouts, name, root),
    root,
    semble: semble_ndcg10,
    questions: queries.map(({ query, relevant, secondary }) => ({ query, answers: [...relevant, ...secondary] })),
    paraphrases: (reworded[name] ?? []).map(([query = "", ...answers]) => ({ query, answers })),
  }));
}

/** Over the first ten segments. Each answer gains 1, at its first segment. */
export function ndcg(hits: readonly Hit[], { answers }: Question, { root }: Repository): number {
  const paths = hits.slice(0, 10).map(({ path }) => `/${posix.join(root, path)}`);
  const gain = (ranks: number[]): number => ranks.reduce((sum, rank) => sum + 1 / Math.log2(rank + 2), 0);
  const ranks = answers.map((answer) => paths.findIndex((path) => path.endsWith(`/${answer}`)));
  return gain(ranks.filter((rank) => rank >= 0)) / gain([...answers.keys()].slice(0, 10));
}

/** The lines of each text file, by path, in a fixed order. */
export async function sourcesIn(folder: string): Promise<Map<string, string[]>> {
  const paths: string[] = [];
  for await (const path of projectFiles({ cwd: folder })) paths.push(path);
  const sources = new Map<string, string[]>();
  for (const path of paths.sort()) sources.set(path, await readLines(join(folder, path)));
  return sources;
}

export function copyTo(target: string, { folder }: Repository): string {
  cpSync(folder, target, { recursive: true, filter: (path) => !path.endsWith(".git") });
  return target;
}
