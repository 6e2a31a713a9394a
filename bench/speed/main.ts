import { mkdtempSync, rmSync } from "node:fs";
import { cpus, loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { get_encoding } from "tiktoken";
import { type Agent, jeeves, pi, release, WIRES, type Wire } from "./agents.js";
import { bareStart, prepare, type Trial, trial } from "./trial.js";

const USAGE = "npm run bench:speed -- [PI_FOLDER] [--release FOLDER] [--rounds COUNT] [--steps COUNT,COUNT...]";

const { values, positionals } = parseArgs({
  options: {
    rounds: { type: "string", default: "15" },
    steps: { type: "string", default: "100,1000" },
    release: { type: "string" },
  },
  allowPositionals: true,
});
const rounds = Number(values.rounds);
const lengths = values.steps.split(",").map(Number);
if ([rounds, ...lengths].some((count) => !Number.isInteger(count) || count < 1) || positionals.length > 1) {
  console.error(`Usage: ${USAGE}`);
  process.exit(2);
}
const others = [...(values.release ? [release(values.release)] : []), ...positionals.map(pi)];
const agents = [jeeves, ...others];
const folder = mkdtempSync(join(tmpdir(), "jeeves-speed-"));
try {
  prepare(folder, Math.max(...lengths));
  const bare = await compareStarts();
  for (const steps of lengths) await compareSteps(steps, bare);
} finally {
  rmSync(folder, { recursive: true, force: true });
}

/** Prints the table's head and its first rows, and gives the milliseconds of a bare start. */
async function compareStarts(): Promise<number> {
  const wires = Object.keys(WIRES) as Wire[];
  const bares: number[] = [];
  const starts: (Trial & { agent: Agent; wire: Wire })[] = [];
  // The first round fills the disk's cache and is left out. Taking turns spreads the machine's load evenly.
  for (let round = 0; round <= rounds; round++) {
    for (const wire of wires) {
      const bare = await bareStart(folder);
      if (round > 0) bares.push(bare);
      for (const agent of agents.filter((agent) => agent.wires.includes(wire))) {
        const start = await trial(agent, wire, 0, folder);
        if (round > 0) starts.push({ ...start, agent, wire });
      }
    }
  }
  const bare = median(bares);
  const trialsOf = (agent: Agent, wire: Wire) => starts.filter((one) => one.agent === agent && one.wire === wire);
  printHead(bare);
  for (const wire of wires) {
    const medians = agents.map((agent) => median(trialsOf(agent, wire).map(({ start }) => start)));
    printRow(`To first request, ${WIRES[wire]}, ms`, medians, bare);
  }
  const encoding = get_encoding("o200k_base");
  const prompts = agents.map((agent) => trialsOf(agent, "messages")[0]?.firstPrompt ?? "");
  const tokens = prompts.map((prompt) => encoding.encode_ordinary(prompt).length);
  printRow("First prompt, tokens", tokens);
  return bare;
}

async function compareSteps(steps: number, bare: number): Promise<void> {
  const trials: Trial[] = [];
  for (const agent of agents) trials.push(await trial(agent, "messages", steps, folder));
  const [gaps, peaks] = [trials.map(({ gaps }) => median(gaps)), trials.map(({ memory }) => memory)];
  printRow(`Between steps, median of ${steps}, ms`, gaps, bare);
  printRow(`Peak memory over ${steps} steps, MiB`, peaks);
}

function printHead(bare: number): void {
  const machine = `${cpus().length} × ${cpus()[0]?.model}, ${process.platform}, Node ${process.version}`;
  console.log(`${machine}, load ${loadavg()[0]?.toFixed(1)}. A bare start takes ${bare.toFixed(1)} ms.\n`);
  const ratios = [...others.map(({ name }) => name), "bare start"].map((name) => `Jeeves ÷ ${name}`);
  const heads = ["Measure", ...agents.map(({ name }) => name), ...ratios];
  printCells(heads);
  printCells(heads.map(() => "---"));
}

/** A figure that is NaN was not measured, and its cells stay empty. */
function printRow(measure: string, figures: number[], bare = Number.NaN): void {
  const [own = 0, ...peers] = figures;
  const cell = (figure: number, digits: number) => (Number.isNaN(figure) ? "" : figure.toFixed(digits));
  const ratios = [...peers, bare].map((other) => cell(own / other, 2));
  printCells([measure, ...figures.map((figure) => cell(figure, figure < 50 ? 1 : 0)), ...ratios]);
}

function printCells(cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

function median(figures: number[]): number {
  return figures.toSorted((a, b) => a - b)[Math.floor(figures.length / 2)] ?? Number.NaN;
}
