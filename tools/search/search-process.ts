import { type ChildProcess, fork } from "node:child_process";
import { JeevesError } from "../../src/errors.js";
import { workerFile } from "../system/programs/worker-file.js";
import type { Answer, Reply, Request, SearchProgress } from "./protocol.js";

/** The index and the model take some hundred megabytes, and load again in well under a second. */
const IDLE_MS = 10 * 60_000;

/**
 * The process that holds the index and the model. It is not a thread because onnxruntime-node loads in one thread only
 * once, and aborts the whole program when a thread that is using it ends. While idle it keeps nothing alive.
 */
export class SearchProcess {
  readonly #child: ChildProcess;
  /** Resolves to the cause. */
  readonly #ended: Promise<string>;
  #idle: NodeJS.Timeout | undefined;

  constructor(root: string, cacheFolder: string, env: NodeJS.ProcessEnv) {
    this.#child = fork(workerFile("search"), [root, cacheFolder], {
      env,
      execArgv: [],
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    this.#ended = new Promise((resolve) => {
      this.#child.on("exit", (code, signal) => resolve(signal ?? `exit ${code}`));
      this.#child.on("error", (error) => resolve(error.message));
    });
    this.#rest();
  }

  get live(): boolean {
    return this.#child.connected && !this.#child.killed;
  }

  /** One request at a time. An abort ends the process, which is the only way to stop it at once. */
  async ask(request: Request, signal: AbortSignal, onProgress?: (progress: SearchProgress) => void): Promise<Answer> {
    signal.throwIfAborted();
    const child = this.#child;
    const kill = (): boolean => child.kill("SIGKILL");
    clearTimeout(this.#idle);
    child.ref();
    child.channel?.ref();
    signal.addEventListener("abort", kill);
    try {
      return await new Promise((resolve, reject) => {
        child.on("message", (reply: Reply) => {
          if (signal.aborted) return;
          if ("progress" in reply) onProgress?.(reply.progress);
          else if ("answer" in reply) resolve(reply.answer);
          else reject(failure(reply.error));
        });
        child.once("disconnect", async () => {
          const cause = await this.#ended;
          reject(signal.aborted ? signal.reason : failure(`its process ended (${cause})`));
        });
        child.send(request, (error) => error && reject(failure(error.message)));
      });
    } finally {
      signal.removeEventListener("abort", kill);
      child.removeAllListeners("message").removeAllListeners("disconnect");
      this.#rest();
    }
  }

  /** Resolves once the index is saved. */
  async close(): Promise<void> {
    clearTimeout(this.#idle);
    this.#child.ref();
    if (this.#child.connected) this.#child.disconnect();
    await this.#ended;
  }

  #rest(): void {
    this.#child.unref();
    this.#child.channel?.unref();
    this.#idle = setTimeout(() => this.close(), IDLE_MS).unref();
  }
}

function failure(cause: string): JeevesError {
  return new JeevesError(`Search failed: ${cause}. Try again; if it goes on, set tools.find_like.embeddings to false.`);
}
