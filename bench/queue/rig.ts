import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { Redis } from "ioredis";
import type { Result } from "../../src/batches/results.js";

const JEEVES = resolve("dist/jeeves.js");
const DEADLINE_MS = 10 * 60_000;

/** Gives `work` a scratch folder, a repository and a Redis, and afterwards ends every process that it started. */
export async function withRig(work: (rig: Rig) => Promise<void>): Promise<void> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const rig = new Rig((probe.address() as AddressInfo).port);
  await new Promise((closed) => probe.close(closed));
  const overdue = once(AbortSignal.timeout(DEADLINE_MS), "abort").then(() => Promise.reject(new Error("Timed out.")));
  try {
    await rig.startRedis();
    await Promise.race([work(rig), overdue]);
  } finally {
    await rig.close();
  }
}

export class Rig {
  readonly folder = mkdtempSync(join(tmpdir(), "jeeves-bench-"));
  readonly repo = join(this.folder, "repo");
  readonly url: string;
  readonly #children = new Set<ChildProcess>();
  #redis: ChildProcess | undefined;
  #closed = false;

  constructor(private readonly port: number) {
    this.url = `redis://127.0.0.1:${port}`;
    mkdirSync(this.repo);
    writeFileSync(join(this.repo, "log.txt"), "END\n");
    this.git("init", "-q");
    this.git("add", "-A");
    this.git("-c", "user.name=bench", "-c", "user.email=bench@example.com", "commit", "-qm", "Start");
  }

  git(...args: string[]): void {
    execFileSync("git", args, { cwd: this.repo, env: this.#environment("git") });
  }

  async startRedis(): Promise<void> {
    const data = join(this.folder, "redis");
    mkdirSync(data, { recursive: true });
    const args = ["--bind", "127.0.0.1", "--port", `${this.port}`, "--dir", data, "--appendonly", "yes", "--save", ""];
    this.#redis = this.#spawn("redis-server", args, "redis");
    await said(this.#redis.stdout, /ready to accept/i);
  }

  async killRedis({ loseData }: { loseData: boolean }): Promise<void> {
    if (this.#redis) await kill(this.#redis);
    if (loseData) rmSync(join(this.folder, "redis"), { recursive: true });
  }

  /** Redis's own totals so far. */
  async load(): Promise<{ cpuMs: number; commands: number }> {
    const redis = new Redis(this.url);
    const info = await redis.info().finally(() => redis.disconnect());
    const figure = (name: string): number => Number(new RegExp(`^${name}:(.*)`, "m").exec(info)?.[1]);
    const cpu = ["sys", "user", "sys_children", "user_children"].map((kind) => figure(`used_cpu_${kind}`));
    const cpuMs = 1000 * cpu.reduce((sum, seconds) => sum + seconds);
    return { cpuMs, commands: figure("total_commands_processed") };
  }

  /** Resolves once it serves the queue. Workers with different `machine`s share nothing but the repository. */
  async worker(machine: string, modelUrl: string, flags: readonly string[]): Promise<ChildProcess> {
    const args = [JEEVES, "worker", "--queue", this.url, "--base-url", modelUrl, "--model", "bench", ...flags];
    const child = this.#spawn(process.execPath, args, machine, { API_KEY: "dummy" });
    await said(child.stderr, /Serving/);
    return child;
  }

  /** Runs `jeeves batch` on tasks whose words are their ids, and gives each result as it is printed. */
  async *batch(name: string, count: number): AsyncIterable<Result> {
    const file = join(this.folder, `${name}.jsonl`);
    const ids = Array.from({ length: count }, (_, index) => `job-${index}`);
    writeFileSync(file, ids.map((id) => JSON.stringify({ id, task: id, repo: this.repo })).join("\n"));
    const child = this.#spawn(process.execPath, [JEEVES, "batch", file, "--queue", this.url, "--json"], "submitter");
    child.stderr?.resume();
    for await (const line of createInterface(child.stdout as Readable)) yield JSON.parse(line);
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([...this.#children].map(kill));
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }

  #spawn(program: string, args: string[], machine: string, variables = {}): ChildProcess {
    if (this.#closed) throw new Error("The rig is closed.");
    const child = spawn(program, args, { cwd: this.folder, env: { ...this.#environment(machine), ...variables } });
    this.#children.add(child);
    return child;
  }

  #environment(machine: string): NodeJS.ProcessEnv {
    return { PATH: process.env.PATH, HOME: join(this.folder, machine) };
  }
}

export async function kill(child: ChildProcess): Promise<void> {
  if (child.kill("SIGKILL")) await once(child, "exit");
}

function said(stream: Readable | null, words: RegExp): Promise<void> {
  let heard = "";
  return new Promise((resolve, reject) => {
    stream?.on("data", (text) => {
      heard = `${heard}${text}`.slice(-2000);
      if (words.test(heard)) resolve();
    });
    stream?.on("end", () => reject(new Error(`A process ended before it was ready: ${heard}`)));
  });
}
