import { ToolError } from "../../../src/errors.js";
import { oneLine } from "../../../src/text/shorten.js";
import { say } from "../words.js";
import type { Job } from "./job.js";

const MAX_LIVE = 16;
const MAX_ENDED = 16;

/** The commands that the model can refer to by number: those that outlasted their call, or whose output was cut. */
export class Jobs {
  /** Numbers are never used twice in a run, so an old one cannot reach a new job. */
  lastId = 0;
  readonly #numbered = new Map<number, Job>();
  /** Those whose end the model has not been told of. */
  readonly #open = new Set<Job>();
  /** Interrupted, and perhaps still on their way out. */
  readonly #abandoned = new Set<Job>();

  get status(): string[] {
    return this.#listed.map(([id, job]) =>
      say(job.live ? "status-running" : "status-ended", { id, command: oneLine(job.command, 60) }),
    );
  }

  async add(job: Job): Promise<void> {
    for (const abandoned of this.#abandoned) await this.retire(abandoned);
    for (const open of this.#open) if (open.exitReported && !open.hasNews && !open.live) await this.retire(open);
    const count = [...this.#open].filter((open) => open.live).length;
    if (count >= MAX_LIVE) throw new ToolError(say("too-many", { count }));
    this.#open.add(job);
  }

  idOf(job: Job): number {
    for (const [id, numbered] of this.#numbered) if (numbered === job) return id;
    this.#numbered.set(++this.lastId, job);
    return this.lastId;
  }

  /** Without an id, the only job that is listed. */
  find(id: number | undefined): Job {
    const listed = this.#listed;
    const job = id === undefined ? listed.length === 1 && listed[0]?.[1] : this.#numbered.get(id);
    if (job) return job;
    const jobs = listed.map(([number]) => number).join(", ") || "none";
    throw new ToolError(id === undefined ? say("which-job", { jobs }) : say("no-job", { id, jobs }));
  }

  /**
   * Starts to end a job and does not wait, since an interrupted call has only a moment to hand in its output. The next
   * command waits instead, and so does `close`, where a failure to kill also surfaces.
   */
  abandon(job: Job): void {
    this.#open.delete(job);
    this.#abandoned.add(job);
    job.kill().catch(() => {});
  }

  /** Takes a job off the list and frees its terminal. The output of the latest ones stays readable. */
  async retire(job: Job): Promise<void> {
    this.#open.delete(job);
    await job.kill();
    this.#abandoned.delete(job);
    if (![...this.#numbered.values()].includes(job)) job.output.close();
    const ended = [...this.#numbered].filter(([, numbered]) => !numbered.live);
    for (const [id, old] of ended.slice(0, -MAX_ENDED)) {
      if (old === job) continue;
      this.#numbered.delete(id);
      this.#open.delete(old);
      await release(old);
    }
  }

  async close(): Promise<void> {
    const all = new Set([...this.#open, ...this.#abandoned, ...this.#numbered.values()]);
    this.#abandoned.clear();
    this.#open.clear();
    this.#numbered.clear();
    await Promise.all([...all].map(release));
  }

  get #listed(): [number, Job][] {
    return [...this.#numbered].filter(([, job]) => this.#open.has(job));
  }
}

async function release(job: Job): Promise<void> {
  await job.kill();
  await job.output.screen.drawn();
  job.output.close();
}
