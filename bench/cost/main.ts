// Puts recorded runs through the real loop, and bills each request beside a history agent with a perfect cache.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { costOf, type Input, sizeOf } from "./bill.js";
import { chart } from "./chart.js";
import { editingWorkload } from "./editing.js";
import { reportFlatness } from "./flatness.js";
import { chained, readRuns, recordedWorkload } from "./recorded.js";
import { type Replay, replay, type Workload } from "./replay.js";

const SOURCES = ["zod", "openai", "@anthropic-ai/sdk"].map((name) => `node_modules/${name}/src`);
const USAGE = "usage: npm run bench:cost -- RUNS.jsonl[.gz] [--source FOLDER]… [--svg FILE]";
const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { source: { type: "string", multiple: true, default: SOURCES }, svg: { type: "string" } },
});
if (!positionals[0]) {
  console.error(USAGE);
  process.exit(2);
}
const runs = readRuns(positionals[0]);
const scratch = mkdtempSync(join(tmpdir(), "jeeves-cost-"));
const folder = (): string => mkdtempSync(join(scratch, "project-"));
const chains = (length: number, count: number): Workload[] =>
  Array.from({ length: count }, (_, n) =>
    recordedWorkload(chained(runs, Math.floor((n * runs.length) / count), length), scratch),
  );

type Work = [name: string, target: number, workloads: () => Workload[]];
const WORK: Work[] = [
  [`The ${runs.length} recorded runs`, 0.8, () => runs.map((run) => recordedWorkload(run, scratch))],
  ["Chained to 200 steps, 10 chains", 0.4, () => chains(200, 10)],
  ["Chained to 1,000 steps, 3 chains", 0.1, () => chains(1000, 3)],
  ...values.source.map(
    (source): Work => [`Editing ${source}, 40 steps`, 1, () => [editingWorkload(source, folder(), 40)]],
  ),
];

try {
  console.log("| Work | Reads at 0.1 | Target | Reads at 0.05 | Tokens sent | Largest prompt | Steps a fold |");
  console.log("| --- | --- | --- | --- | --- | --- | --- |");
  for (const [name, target, workloads] of WORK) await report(name, target, workloads);
  await reportFlatness(chained(runs, 0, 200), scratch);
  if (values.svg) await drawChart(values.svg);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

async function report(name: string, target: number, workloads: () => Workload[]): Promise<void> {
  const replayAll = async (readPrice: number): Promise<Replay[]> => {
    const replays: Replay[] = [];
    for (const workload of workloads()) replays.push(await replay(workload, readPrice));
    return replays;
  };
  const [tenth, twentieth] = [await replayAll(0.1), await replayAll(0.05)];
  const requests = tenth.flatMap(({ jeeves }) => jeeves);
  const cost = ratio(tenth, (input) => costOf(input, 0.1));
  const cells = [
    name,
    cost.toFixed(3),
    `${target.toFixed(2)}${cost > target ? " MISSED" : ""}`,
    ratio(twentieth, (input) => costOf(input, 0.05)).toFixed(3),
    ratio(tenth, sizeOf).toFixed(3),
    Math.max(...requests.map(sizeOf)),
    (requests.length / sum(tenth.map(({ folds }) => folds))).toFixed(0),
  ];
  console.log(`| ${cells.join(" | ")} |`);
}

async function drawChart(path: string): Promise<void> {
  const { jeeves, history } = await replay(recordedWorkload(chained(runs, 0, 200), scratch), 0.1);
  const running = (inputs: Input[]): number[] =>
    inputs.map((_, step) => sum(inputs.slice(0, step + 1).map((input) => costOf(input, 0.1))));
  const panels = [
    { title: "Prompt size, in tokens", history: history.map(sizeOf), jeeves: jeeves.map(sizeOf) },
    { title: "Input cost so far, in tokens at full price", history: running(history), jeeves: running(jeeves) },
  ];
  writeFileSync(path, chart(panels));
}

function ratio(replays: Replay[], measure: (input: Input) => number): number {
  const total = (agent: "jeeves" | "history"): number => sum(replays.flatMap((one) => one[agent].map(measure)));
  return total("jeeves") / total("history");
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
