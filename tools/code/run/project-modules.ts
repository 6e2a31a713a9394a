import { statSync } from "node:fs";
import { createRequire, register } from "node:module";
import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";

/**
 * Node never forgets an ES module, so this hook gives the project's a new URL in each generation. It also reports
 * their paths, which nothing else can list.
 */
const HOOKS = `
  import { fileURLToPath } from "node:url";
  let shared;
  export const initialize = (data) => { shared = data; };
  export async function resolve(specifier, context, next) {
    const found = await next(specifier, context);
    if (!found.url.startsWith("file:") || found.url.includes("/node_modules/")) return found;
    const url = new URL(found.url);
    shared.port.postMessage(fileURLToPath(url));
    url.searchParams.set("generation", shared.generation[0]);
    return { ...found, url: url.href };
  }`;

/** Reloads everything outside node_modules when any of it changes, so that importers of a changed file see it too. */
export class ProjectModules {
  readonly #cache = createRequire(import.meta.url).cache;
  readonly #generation = new Int32Array(new SharedArrayBuffer(4));
  readonly #channel = new MessageChannel();
  /** When each loaded file last changed. */
  readonly #stamps = new Map<string, number | undefined>();

  constructor() {
    const port = this.#channel.port2;
    const data = { port, generation: this.#generation };
    register(`data:text/javascript,${encodeURIComponent(HOOKS)}`, { data, transferList: [port] });
  }

  async whileFresh<Result>(run: () => Promise<Result>): Promise<Result> {
    if ([...this.#stamps].some(([path, stamp]) => changeTime(path) !== stamp)) this.#reload();
    const started = Date.now();
    try {
      return await run();
    } finally {
      for (const path of this.#loaded().filter((loaded) => !this.#stamps.has(loaded))) {
        // A file that changed during the run may have been read before it did. NaN equals no later stamp.
        const stamp = changeTime(path);
        this.#stamps.set(path, stamp !== undefined && stamp >= started ? Number.NaN : stamp);
      }
    }
  }

  forget(path: string): void {
    delete this.#cache[path];
  }

  #reload(): void {
    for (const path of this.#stamps.keys()) this.forget(path);
    this.#stamps.clear();
    Atomics.add(this.#generation, 0, 1);
  }

  #loaded(): string[] {
    const paths = Object.keys(this.#cache).filter((path) => !/[\\/]node_modules[\\/]|\.node$/.test(path));
    const { port1 } = this.#channel;
    for (let next = receiveMessageOnPort(port1); next; next = receiveMessageOnPort(port1)) paths.push(next.message);
    return paths;
  }
}

function changeTime(path: string): number | undefined {
  return statSync(path, { throwIfNoEntry: false })?.ctimeMs;
}
