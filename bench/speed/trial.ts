import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { modelServer, type RecordedRequest } from "../../test/support/model-server.js";
import type { Agent, Wire } from "./agents.js";

export interface Trial {
  /** Milliseconds from starting the process to its first request. */
  start: number;
  /** The first request's text and tool definitions. */
  firstPrompt: string;
  /** Milliseconds from each reply to the next request. */
  gaps: number[];
  /** The peak resident MiB of each of its Node processes, added up. */
  memory: number;
}

/** Has the agent read `steps` files, one a step, and then answer. `folder` was made by `prepare`. */
export async function trial(agent: Agent, wire: Wire, steps: number, folder: string): Promise<Trial> {
  let first: RecordedRequest | undefined;
  let repliedAt = 0;
  const gaps: number[] = [];
  const unread: number[] = [];
  const server = await modelServer((request) => {
    // A thousand whole histories would fill the memory of this process.
    server.requests.length = 0;
    if (first) gaps.push(request.at - repliedAt);
    first ??= request;
    const step = gaps.length;
    if (step > 0 && !JSON.stringify(request.body.messages.at(-1)).includes(lastName(step - 1))) unread.push(step);
    repliedAt = performance.now();
    return step < steps ? agent.read(fileName(step)) : "Done.";
  });
  try {
    const home = join(folder, agent.name);
    for (const [path, values] of Object.entries(agent.settings(server, wire))) {
      write(join(home, path), JSON.stringify(values));
    }
    const peaks = join(home, "peaks");
    write(peaks, "");
    // The probe would slow the start, so a trial of the start alone goes without.
    const probe = steps > 0 && { PEAKS: peaks, NODE_OPTIONS: `--require ${JSON.stringify(join(folder, "probe.cjs"))}` };
    const startedAt = await runNode(agent.command, folder, { ...agent.env, ...probe, HOME: home, USERPROFILE: home });
    if (!first || gaps.length !== steps || unread.length > 0) {
      throw new Error(
        `${agent.name} took ${gaps.length} of ${steps} steps, and ${unread.length} did not show the file.`,
      );
    }
    const kibibytes = readFileSync(peaks, "utf8").split("\n").map(Number);
    return {
      start: first.at - startedAt,
      firstPrompt: first.prompt + (first.body.tools ? JSON.stringify(first.body.tools) : ""),
      gaps,
      memory: kibibytes.reduce((sum, peak) => sum + peak) / 1024,
    };
  } finally {
    await server.close();
  }
}

/** Milliseconds for `node -e 0`. */
export async function bareStart(folder: string): Promise<number> {
  const startedAt = await runNode(["-e", "0"], folder, {});
  return performance.now() - startedAt;
}

/** Writes a project of `count` files, each 60 lines long, and the memory probe. */
export function prepare(folder: string, count: number): void {
  for (let file = 0; file < count; file++) {
    const lines = Array.from({ length: 59 }, (_, line) => `export const rate${line} = (sum) => sum * ${file + line};`);
    write(join(folder, "project", fileName(file)), `${lines.join("\n")}\nexport const ${lastName(file)} = true;\n`);
  }
  const record = 'require("node:fs").appendFileSync(process.env.PEAKS, process.resourceUsage().maxRSS + "\\n")';
  write(join(folder, "probe.cjs"), `process.on("exit", () => ${record});`);
}

/** Gives the time at which it started, once it has ended. It inherits no variable but the search path. */
async function runNode(args: string[], folder: string, variables: Record<string, string>): Promise<number> {
  const env = { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, ...variables };
  const startedAt = performance.now();
  const child = spawn(process.execPath, args, {
    cwd: join(folder, "project"),
    env,
    stdio: ["ignore", "ignore", "pipe"],
  });
  const [errors, [code]] = await Promise.all([text(child.stderr), once(child, "exit")]);
  if (code !== 0) throw new Error(`${args[0]} ended with ${code}:\n${errors.slice(-2000)}`);
  return startedAt;
}

function fileName(file: number): string {
  return `src/rates-${file}.js`;
}

/** Stands on a file's last line, so a request that has it shows that the whole file was read. */
function lastName(file: number): string {
  return `endOf${file}Rates`;
}

function write(path: string, content: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}
