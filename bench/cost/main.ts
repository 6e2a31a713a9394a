// Puts recorded runs through the real loop, and bills each request beside a history agent with a perfect cache.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import type { MemoryMode } from "../../src/memory/prompt/system.js";
import { knownInfo } from "../../src/models/catalog/catalog.js";
import { PROVIDERS } from "../../src/models/endpoints/providers.js";
import type { Prices } from "../../src/models/model.js";
import { costOf, type Input, sizeOf } from "./bill.js";
import { chart } from "./chart.js";
import { editingWorkload } from "./editing.js";
import { reportFlatness } from "./flatness.js";
import type { Kept } from "./forgetting.js";
import { chained, readRuns, recordedWorkload } from "./recorded.js";
import { type Replay, replay, type Workload } from "./replay.js";

const USAGE = "usage: npm run bench:cost -- RUNS.jsonl[.gz] [CONVERSATION.json[.gz]]… [--source FOLDER]… [--svg FILE]";
const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { source: { type: "string", multiple: true, default: ["node_modules/zod/src"] }, svg: { type: "string" } },
});
const [runsFile, ...conversations] = positionals;
if (!runsFile) {
  console.error(USAGE);
  process.exit(2);
}
const model = PROVIDERS.find(({ id }) => id === "anthropic")?.defaultModel ?? "";
const real = knownInfo(model, "anthropic").prices as Prices;
const dearerReads = { ...real, cacheRead: real.input / 10 };
const runs = readRuns(runsFile);
const scratch = mkdtempSync(join(tmpdir(), "jeeves-cost-"));
const chains = (length: number, count: number): Workload[] =>
  Array.from({ length: count }, (_, n) =>
    recordedWorkload(chained(runs, Math.floor((n * runs.length) / count), length), scratch),
  );

type Work = [name: string, workloads: () => Workload[]];
const WORK: Work[] = [
  [`${runs.length} recorded runs`, () => runs.map((run) => recordedWorkload(run, scratch))],
  ...conversations.map(
    (file): Work => ["A conversation", () => readRuns(file).map((run) => recordedWorkload(run, scratch))],
  ),
  ["Chained to 200 steps", () => chains(200, 10)],
  ["Chained to 1,000 steps", () => chains(1000, 3)],
  ...values.source.map(
    (source): Work => [
      `Editing ${source}, 40 steps`,
      () => [editingWorkload(source, mkdtempSync(join(scratch, "p-")), 40)],
    ],
  ),
];

try {
  console.log(`Against a history agent, at the prices of ${model}: ${JSON.stringify(real)}\n`);
  const costs = ["Whole bill", "Input", "Input, reads at 0.1"];
  const kept = ["Quoted lines kept", "Remarks' ends kept", "Remarks whole", "Answers whole"];
  const heads = ["Work", "Memory", ...costs, ...kept, "Cache reused by a follow-up", "Largest prompt"];
  for (const cells of [heads, heads.map(() => "---")]) printRow(cells);
  for (const memory of ["record", "state"] as const) for (const work of WORK) await report(work, memory);
  await reportFlatness(chained(runs, 0, 200), real, scratch);
  if (values.svg) await drawChart(values.svg);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

async function report([name, workloads]: Work, memory: MemoryMode): Promise<void> {
  const replayAll = async (prices: Prices): Promise<Replay[]> => {
    const replays: Replay[] = [];
    for (const workload of workloads())
      replays.push(await replay(workload, { prices, memory, checkMemory: prices === real }));
    return replays;
  };
  const replays = await replayAll(real);
  const share = (kind: keyof Kept): number => mean(replays.flatMap(({ kept }) => kept[kind].map(Number)));
  const reuse = replays.flatMap(({ jeeves, followUps }) =>
    followUps.map((at) => (jeeves[at]?.cacheRead ?? 0) / sizeOf(jeeves[at - 1] as Input)),
  );
  const figures = [
    ratio(replays, real, sum(replays.map(({ output }) => output))),
    ratio(replays, real),
    ratio(await replayAll(dearerReads), dearerReads),
    ...(["quotes", "remarks", "wholeRemarks", "answers"] as const).map(share),
    mean(reuse),
  ];
  const largest = Math.max(...replays.flatMap(({ jeeves }) => jeeves.map(sizeOf)));
  printRow([name, memory, ...figures.map((figure) => (Number.isNaN(figure) ? "" : figure.toFixed(2))), `${largest}`]);
}

async function drawChart(path: string): Promise<void> {
  const { jeeves, history } = await replay(recordedWorkload(chained(runs, 0, 200), scratch), { prices: real });
  const inTokens = (input: Input): number => (costOf(input, real) * 1e6) / real.input;
  const running = (inputs: Input[]): number[] => inputs.map((_, step) => sum(inputs.slice(0, step + 1).map(inTokens)));
  const panels = [
    { title: "Prompt size, in tokens", history: history.map(sizeOf), jeeves: jeeves.map(sizeOf) },
    { title: "Input cost so far, in tokens at full price", history: running(history), jeeves: running(jeeves) },
  ];
  writeFileSync(path, chart(panels));
}

function ratio(replays: Replay[], prices: Prices, output = 0): number {
  const written = costOf({ input: 0, cacheRead: 0, cacheWrite: 0 }, prices, output);
  const total = (agent: "jeeves" | "history"): number =>
    written + sum(replays.flatMap((one) => one[agent].map((input) => costOf(input, prices))));
  return total("jeeves") / total("history");
}

function printRow(cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

function mean(numbers: number[]): number {
  return sum(numbers) / numbers.length;
}
