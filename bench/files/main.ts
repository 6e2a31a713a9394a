// The file tools' time for one step, through the real agent with permissions on, on a generated tree.
// Usage: npm run bench:files
import { appendFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { Jeeves } from "../../src/agent/jeeves.js";
import { ScriptedModel } from "../../src/models/scripted.js";
import { fileTools } from "../../tools/files/index.js";

const PACKAGES = 100;
const FOLDERS = 20;
const FILES = 50;
const LOG_MEBIBYTES = 2048;
const ROUNDS = 9;

const root = mkdtempSync(join(tmpdir(), "jeeves-bench-"));
try {
  plant();
  console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}, load ${loadavg()[0]?.toFixed(1)}`);
  console.log(`Median of ${ROUNDS} steps on ${PACKAGES * FOLDERS * FILES} files\n`);
  const grep = (pattern: string): string => `<search_in_files><pattern>${pattern}</pattern></search_in_files>`;
  const list = (inner: string): string => `<list_files>${inner}</list_files>`;
  const read = (name: string, inner = ""): string => `<read_file><name>${name}</name>${inner}</read_file>`;
  await measure("no file touched", (round) => `<close_file><name>${round}</name></close_file>`);
  await measure("read a 100-line file", (round) => read(`open/${round}.js`));
  await measure("edit a 100-line file", (round) => {
    return `<edit_file><name>open/${round}.js</name><old_text>v7 =</old_text><new_text>w7 =</new_text></edit_file>`;
  });
  await measure("list the tree", () => list("<recursive>true</recursive>"));
  await measure("glob that matches every file", () => list("<pattern>*.js</pattern>"));
  await measure("glob that matches none", () => list("<pattern>*.rs</pattern>"));
  await measure("search that matches every file", () => grep("export"));
  await measure("search that matches none", () => grep("absent"));
  await measure("2 GB log, first page", () => read("big.log", "<end_line>100</end_line>"));
  await measure("2 GB log, last page", () => read("big.log", "<start_line>-100</start_line>"));
  await measure("2 GB log, line 30,000,000", () => read("big.log", "<start_line>30000000</start_line>"));
  console.log(`\nPeak memory: ${Math.round(process.resourceUsage().maxRSS / 1024)} MiB`);
} finally {
  rmSync(root, { recursive: true, force: true });
}

function plant(): void {
  writeFileSync(join(root, ".gitignore"), "*.log\ndist/\n");
  for (let index = 0; index < PACKAGES * FOLDERS; index++) {
    const folder = join(root, `package${index % PACKAGES}`, `folder${index}`);
    mkdirSync(folder, { recursive: true });
    for (let file = 0; file < FILES; file++) writeFileSync(join(folder, `${file}.js`), `export const n = ${file};\n`);
  }
  mkdirSync(join(root, "open"));
  const source = Array.from({ length: 100 }, (_, line) => `const v${line} = compute(${line});\n`).join("");
  for (let round = 0; round < ROUNDS; round++) writeFileSync(join(root, `open/${round}.js`), source);
  const mebibyte = Buffer.alloc(2 ** 20, `${"request served in 12 ms".padEnd(63, ".")}\n`);
  for (let written = 0; written < LOG_MEBIBYTES; written++) appendFileSync(join(root, "big.log"), mebibyte);
}

async function measure(name: string, replyFor: (round: number) => string): Promise<void> {
  const replies = Array.from({ length: ROUNDS }, (_, round) => replyFor(round));
  const client = new ScriptedModel([...replies]);
  const permissions = { mode: "auto-edit" } as const;
  const agent = new Jeeves({ client, cwd: root, tools: fileTools, permissions, primeDirective: name });
  const times: number[] = [];
  let length = 0;
  for (const _ of replies) {
    const start = performance.now();
    const [result] = (await agent.respondOnce()).calls;
    times.push(performance.now() - start);
    if (result?.status !== "ok") throw new Error(`${name}: ${result?.text}`);
    length = result.text.length;
  }
  await agent.close();
  const median = times.sort((a, b) => a - b)[ROUNDS >> 1] ?? 0;
  console.log(`${name.padEnd(32)} ${median.toFixed(1).padStart(8)} ms ${String(length).padStart(7)} characters`);
}
