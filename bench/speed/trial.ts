import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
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
    if (step > 0 && !JSON.stringify(request.body.messages.at(-1)).includes(lastLine(step - 1))) unread.push(step);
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
    if (first && first.wire !== wire) throw new Error(`${agent.name} used ${first.wire} in place of ${wire}.`);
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

/** Writes the memory probe, and a project of `count` files: Jeeves's own sources of 30 to 200 lines, over and over. */
export function prepare(folder: string, count: number): void {
  const sources = ["src", "tools"]
    .flatMap((root) => readdirSync(root, { recursive: true }).map((path) => join(root, String(path))))
    .filter((path) => path.endsWith(".ts"))
    .sort()
    .map((path) => readFileSync(path, "utf8"))
    .filter((source) => source.split("\n").length >= 30 && source.split("\n").length <= 200);
  for (let file = 0; file < count; file++) {
    write(join(folder, "project", fileName(file)), `${sources[file % sources.length]}// ${lastLine(file)}\n`);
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
  return `src/file-${file}.ts`;
}

/** A request that has this shows that the whole file was read. */
function lastLine(file: number): string {
  return `End of file ${file}.`;
}

function write(path: string, content: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}
