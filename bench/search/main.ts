// Measures search beside plain BM25 and pysublime. docs/benchmarks.md has the arguments.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, loadavg, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { CodeSearch } from "../../tools/search/code-search.js";
import { mean, rounded } from "./figures.js";
import { runPysublime } from "./pysublime.js";
import { answersIn, judge, type Quality, queriesOf } from "./quality.js";
import { copyTo, type Repository, readRepositories } from "./repository.js";
import { writeProject } from "./scale.js";
import { largestFile, type Timings, timeSearch } from "./speed.js";

const USAGE =
  "npm run bench:search -- QUERIES.json CHECKOUTS [--python PATH] [--only NAME,…] [--parts quality,speed,scale]";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    python: { type: "string" },
    only: { type: "string" },
    parts: { type: "string", default: "quality,speed,scale" },
  },
});
const [queriesFile, checkouts] = positionals;
if (!queriesFile || !checkouts) throw new Error(`Usage: ${USAGE}`);
const { python } = values;
const parts = values.parts.split(",");
const all = readRepositories(queriesFile, checkouts);
const chosen = all.filter(({ name }) => values.only?.split(",").includes(name) ?? true);

const work = mkdtempSync(join(tmpdir(), "jeeves-bench-"));
const environment = { ...process.env, XDG_CONFIG_HOME: work, XDG_CACHE_HOME: resolve(".build/search-cache") };
const qualities = new Map<Repository, Record<string, Quality>>();
const speeds: Record<string, Record<string, number>> = {};
try {
  await fetchModels();
  // pysublime takes minutes on each repository, so the tables are shown as they grow.
  for (const repository of chosen) {
    await measure(repository);
    if (!python && repository !== chosen.at(-1)) continue;
    if (parts.includes("quality")) reportQuality();
    if (parts.includes("speed")) show("Seconds, and how many times as long pysublime takes", speeds);
  }
  if (parts.includes("scale")) await reportScale();
  console.log(
    `${availableParallelism()} cores of ${cpus()[0]?.model}, load ${loadavg().join(" ")}, Node ${process.version}`,
  );
} finally {
  rmSync(work, { recursive: true, force: true });
}

async function fetchModels(): Promise<void> {
  await new CodeSearch({ environment }).prepare();
  const folder = join(work, "first");
  mkdirSync(folder);
  writeFileSync(join(folder, "a.py"), "pass\n");
  if (python) await runPysublime(python, { folder, queries: ["a"] }, false);
}

async function measure(repository: Repository): Promise<void> {
  const { name } = repository;
  const [ranked, timed] = [parts.includes("quality"), parts.includes("speed")];
  if (!ranked && !timed) return;
  console.error(`Measuring ${name}`);
  const queries = queriesOf(repository);
  const folder = copyTo(join(work, `${name}-peer`), repository);
  const peer =
    python && (await runPysublime(python, { folder, queries, edit: timed ? await largestFile(folder) : undefined }));
  if (timed) {
    const { cold, afterEdit, refresh } = await timeSearch(copyTo(join(work, name), repository), queries, environment);
    const { cold: theirs = NaN, rebuild = NaN, coldCpu = NaN, rebuildCpu = NaN } = peer || {};
    speeds[name] = {
      "cold start": cold,
      pysublime: theirs,
      "its CPU": coldCpu,
      "× cold": theirs / cold,
      "new query after an edit": afterEdit,
      "same query": refresh,
      rebuild,
      "rebuild's CPU": rebuildCpu,
      "× new query": rebuild / afterEdit,
      load: loadavg()[0] ?? NaN,
    };
  }
  if (ranked) {
    const answers = { ...(await answersIn(repository, environment)), ...(peer && { pysublime: peer.results }) };
    const judged = Object.entries(answers).map(([method, hits]) => [method, judge(hits, repository)]);
    qualities.set(repository, Object.fromEntries(judged));
  }
}

function reportQuality(): void {
  const rows = [...qualities.values()];
  const column = (method: string, figure: keyof Quality): number =>
    mean(rows.flatMap((row) => row[method]?.[figure] ?? []));
  const table: Record<string, Record<string, number>> = {};
  for (const method of Object.keys(rows[0] ?? {})) {
    table[method] = {
      ...Object.fromEntries([...qualities].map(([{ name }, row]) => [name, row[method]?.ndcg])),
      mean: column(method, "ndcg"),
      paraphrased: column(method, "paraphrased"),
      tokens: column(method, "tokens"),
    };
  }
  const published = Object.fromEntries([...qualities.keys()].map(({ name, semble }) => [name, semble]));
  show("NDCG@10", { ...table, "semble (published)": { ...published, mean: mean(Object.values(published)) } });
}

async function reportScale(): Promise<void> {
  const queries = all.flatMap(queriesOf);
  const sized = async (copies: number): Promise<Timings & { lines: number }> => {
    const folder = join(work, `scale-${copies}`);
    return { lines: await writeProject(folder, all, copies), ...(await timeSearch(folder, queries, environment)) };
  };
  const [small, large] = [{ ...(await sized(1)) }, { ...(await sized(10)) }];
  const growth = Object.entries(large).map(([name, value]) => [name, value / small[name as keyof Timings]]);
  show("Ten times the lines", { small, large, growth: Object.fromEntries(growth) });
}

function show(title: string, table: Record<string, Record<string, number>>): void {
  const tidy = (row: Record<string, number>): object =>
    Object.fromEntries(
      Object.entries(row).flatMap(([name, value]) => (Number.isNaN(value) ? [] : [[name, rounded(value)]])),
    );
  console.log(`\n${title}`);
  console.table(Object.fromEntries(Object.entries(table).map(([name, row]) => [name, tidy(row)])));
}
