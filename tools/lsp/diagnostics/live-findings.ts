import { messageOf } from "../../../src/errors.js";
import type { LanguageServer } from "../servers/language-server.js";
import { readSource } from "../servers/sources.js";
import type { Analysis, Findings } from "./analysis.js";

/** Once a server has kept a step waiting in vain, later steps wait only this long, until it catches up. */
const SHORT_WAIT_MS = 500;
/** As the TypeScript and Python servers word it. */
const MISSING_MODULE =
  /^(Cannot find module|Could not find a declaration file|Import .* could not be resolved|Cannot resolve imported)/;

export type Outcome = { findings: Findings } | { failure: string };

/** Runs an analysis in the background, and gives its outcome only while that is true of the files as they are. */
export class LiveFindings {
  #revision = 0;
  #latest: { revision: number; outcome: Outcome } | undefined;
  #running: Promise<void> | undefined;
  #lagging = false;
  #hasNewModules = false;

  constructor(
    readonly server: LanguageServer,
    readonly analysis: Analysis,
  ) {}

  /** Whether the latest outcome, current or not, had no new errors. */
  get wasClean(): boolean {
    const outcome = this.#latest?.outcome;
    return outcome !== undefined && ("failure" in outcome || outcome.findings.newErrors.size === 0);
  }

  /** The last step went ahead without an outcome. */
  get lagging(): boolean {
    return this.#lagging;
  }

  invalidate(): void {
    this.#revision++;
  }

  /** A file was made, or a command may have installed a package. */
  noteNewModules(): void {
    if (!missesModule(this.#latest?.outcome)) return;
    this.#hasNewModules = true;
    this.invalidate();
  }

  /** Undefined if the server is not done in time. It works on, for a later step. */
  async current(waitMs: number, patient = false): Promise<Outcome | undefined> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<"late">((resolve) => {
      timer = setTimeout(
        resolve,
        this.#lagging && !patient ? Math.min(waitMs, SHORT_WAIT_MS) : waitMs * (this.server.started ? 1 : 2),
        "late",
      );
    });
    try {
      while (!this.#isCurrent()) {
        this.#running ??= this.#run();
        this.#lagging = (await Promise.race([this.#running, late])) === "late";
        if (this.#lagging) return undefined;
      }
      this.#lagging = false;
      return this.#latest?.outcome;
    } finally {
      clearTimeout(timer);
    }
  }

  async #run(): Promise<void> {
    const revision = this.#revision;
    const hasNewModules = this.#hasNewModules;
    this.#hasNewModules = false;
    let outcome = await this.#analyse();
    if (hasNewModules && missesModule(outcome)) {
      // A server remembers that it could not find a module, and the protocol has no way to make it look again.
      await this.server.restart();
      outcome = await this.#analyse();
    }
    this.#latest = { revision, outcome };
    this.#running = undefined;
  }

  #analyse(): Promise<Outcome> {
    return this.server
      .use(async (client) => ({ findings: await this.analysis.run(client) }))
      .catch((error) => ({ failure: messageOf(error) }));
  }

  #isCurrent(): boolean {
    if (this.#latest?.revision !== this.#revision) return false;
    const { outcome } = this.#latest;
    const texts = "findings" in outcome ? [...outcome.findings.texts] : [];
    return texts.every(([path, text]) => readSource(path) === text);
  }
}

function missesModule(outcome: Outcome | undefined): boolean {
  const errors = outcome && "findings" in outcome ? [...outcome.findings.newErrors.values()].flat() : [];
  return errors.some(({ message }) => MISSING_MODULE.test(message));
}
