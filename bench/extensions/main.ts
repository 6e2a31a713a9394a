import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, loadavg, tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { get_encoding } from "tiktoken";
import { type Agent, jeeves } from "../speed/agents.js";
import { prepare, type Trial, trial } from "../speed/trial.js";

const ROUNDS = 31;
const CONFIG = ".config/jeevescli";
const SERVER = {
  command: process.execPath,
  args: [resolve("node_modules/@modelcontextprotocol/server-everything/dist/index.js")],
};

const folder = mkdtempSync(join(tmpdir(), "jeeves-extensions-"));
try {
  prepare(folder, 1);
  await measure([
    extended("None", 0, 0),
    extended("1 server", 1, 0),
    extended("10 servers", 10, 0),
    extended("10 tools and 10 skills", 0, 10),
    extended("100 of each", 100, 100),
  ]);
} finally {
  rmSync(folder, { recursive: true, force: true });
}

/** What extensions that are never used add to the first request. Taking turns spreads the machine's load evenly. */
async function measure(agents: Agent[]): Promise<void> {
  const trials = agents.map((): Trial[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, agent] of agents.entries()) trials[index]?.push(await trial(agent, "messages", 0, folder));
  }
  const encoding = get_encoding("o200k_base");
  const figures = trials.map((some) => ({
    tokens: encoding.encode_ordinary(some[0]?.firstPrompt ?? "").length,
    ms: some.map(({ start }) => start).sort((a, b) => a - b)[(ROUNDS - 1) / 2] ?? 0,
  }));
  const [none = { tokens: 0, ms: 0 }] = figures;
  console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}, load ${loadavg()[0]?.toFixed(1)}\n`);
  console.log("| Idle extensions | Tokens added | To first request, ms | ÷ none |\n| --- | --- | --- | --- |");
  for (const [index, { tokens, ms }] of figures.entries()) {
    console.log(
      `| ${agents[index]?.name} | ${tokens - none.tokens} | ${ms.toFixed(0)} | ${(ms / none.ms).toFixed(2)} |`,
    );
  }
}

/** Jeeves with copies of the reference server, and of the example tool and skill. */
function extended(name: string, servers: number, files: number): Agent {
  for (let number = 0; number < files; number++) {
    copyExample("tools/word-count.ts", join(name, CONFIG), /word.count/, `word_count${number}`);
    copyExample("skills/release-notes/SKILL.md", join(name, CONFIG), /release-notes/, `release-notes${number}`);
  }
  const mcpServers = Object.fromEntries(
    Array.from({ length: servers }, (_, number) => [`everything${number}`, SERVER]),
  );
  const path = `${CONFIG}/config.json`;
  return { ...jeeves, name, settings: (...given) => ({ [path]: { ...jeeves.settings(...given)[path], mcpServers } }) };
}

function copyExample(example: string, into: string, name: RegExp, newName: string): void {
  const path = join(folder, into, example.replace(name, newName));
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, readFileSync(join("examples/extensions", example), "utf8").replace(name, newName));
}
