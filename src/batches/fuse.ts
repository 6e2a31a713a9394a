import { JeevesError } from "../errors.js";

const MOST_FAILURES = 3;

/** Stops a process whose model has stopped working, as with a bad key, before it fails every task there is. */
export class Fuse {
  readonly #blown = new AbortController();
  #failures = 0;

  /** Its reason is the error to report. */
  get signal(): AbortSignal {
    return this.#blown.signal;
  }

  strain(error: Error): void {
    if (++this.#failures < MOST_FAILURES) return;
    this.#blown.abort(
      new JeevesError(`Stopped, as the model failed ${MOST_FAILURES} tasks in a row. ${error.message}`),
    );
  }

  relieve(): void {
    this.#failures = 0;
  }
}
