import { UsageError } from "../../errors.js";
import type { Server } from "./server.js";

export class MissingKeyError extends UsageError {
  override name = "MissingKeyError";
}

export class UnplacedKeyError extends UsageError {
  override name = "UnplacedKeyError";
}

export class MissingUrlError extends UsageError {
  override name = "MissingUrlError";
}

export class MissingModelError extends UsageError {
  override name = "MissingModelError";

  constructor(
    /** It may have a list of models to choose from. */
    readonly server: Server,
  ) {
    super("No model is set. Pass --model NAME, or run: jeeves api model NAME");
  }
}
