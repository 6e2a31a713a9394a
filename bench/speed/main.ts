import { mkdtempSync, rmSync } from "node:fs";
import { cpus, loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { get_encoding } from "tiktoken";
import { type Agent, jeeves, pi, type Wire } from "./agents.js";
import { bareStart, prepare, type Trial, trial } from "./trial.js";

const SHORT = 100;
const LONG = 1000;

const { values, positionals } = parseArgs({
  options: { rounds: { type: "string", default: "15" } },
  allowPositionals: true,
});
const rounds = Number(values.rounds);
if (!Number.isInteger(rounds) || rounds < 1 || positionals.length > 1) {
  console.error("Usage: npm run bench:speed -- [FOLDER_WHERE_PI_IS_INSTALLED] [--rounds COUNT]");
  process.exit(2);
}
const agents = [jeeves, ...positionals.map(pi)];
const folder = mkdtempSync(join(tmpdir(), "jeeves-speed-"));
try {
  prepare(folder, LONG);
  await measure();
} finally {
  rmSync(folder, { recursive: true, force: true });
}

async function measure(): Promise<void> {
  const bares: number[] = [];
  const starts: Record<Wire, Trial[][]> = { messages: [], chat: [] };
  // The first round fills the disk's cache and is left out. Taking turns spreads the machine's load evenly.
  for (let round = 0; round <= rounds; round++) {
    for (const wire of ["messages", "chat"] as const) {
      const [bare, trials] = [await bareStart(folder), await each((agent) => trial(agent, wire, 0, folder))];
      if (round === 0) continue;
      bares.push(bare);
      starts[wire].push(trials);
    }
  }
  const short = await each((agent) => trial(agent, "messages", SHORT, folder));
  const long = await each((agent) => trial(agent, "messages", LONG, folder));

  const bare = median(bares);
  const startsOf = (wire: Wire) =>
    agents.map((_, index) => median(starts[wire].flatMap((trials) => trials[index]?.start ?? [])));
  const encoding = get_encoding("o200k_base");
  const machine = `${cpus().length} × ${cpus()[0]?.model}, ${process.platform}, Node ${process.version}`;
  console.log(`${machine}, load ${loadavg()[0]?.toFixed(1)}. A bare start takes ${bare.toFixed(1)} ms.\n`);
  const heads = ["Measure", ...agents.map(({ name }) => name), "Jeeves ÷ pi", "Jeeves ÷ bare start"];
  printCells(heads.filter((head) => agents.length > 1 || head !== "Jeeves ÷ pi"));
  printCells(Array(agents.length * 2 + 1).fill("---"));
  printRow("To first request, Messages API, ms", startsOf("messages"), bare);
  printRow("To first request, chat completions, ms", startsOf("chat"), bare);
  printRow(
    "First prompt, tokens",
    short.map(({ firstPrompt }) => encoding.encode_ordinary(firstPrompt).length),
  );
  printRow(
    `Between steps, median of ${SHORT}, ms`,
    short.map(({ gaps }) => median(gaps)),
    bare,
  );
  printRow(
    `Between steps, median of ${LONG}, ms`,
    long.map(({ gaps }) => median(gaps)),
    bare,
  );
  printRow(
    `Peak memory over ${SHORT} steps, MiB`,
    short.map(({ memory }) => memory),
  );
  printRow(
    `Peak memory over ${LONG} steps, MiB`,
    long.map(({ memory }) => memory),
  );
}

async function each(run: (agent: Agent) => Promise<Trial>): Promise<Trial[]> {
  const trials: Trial[] = [];
  for (const agent of agents) trials.push(await run(agent));
  return trials;
}

function printRow(measure: string, figures: number[], bare?: number): void {
  const [own = 0, ...peers] = figures;
  const ratios = [...peers, bare].map((other) => (other ? (own / other).toFixed(2) : ""));
  printCells([measure, ...figures.map((figure) => figure.toFixed(figure < 50 ? 1 : 0)), ...ratios]);
}

function printCells(cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

function median(figures: number[]): number {
  return figures.toSorted((a, b) => a - b)[Math.floor(figures.length / 2)] ?? Number.NaN;
}
