import { fenced } from "../../src/text/fence.js";
import { languageOf } from "./languages/index.js";
import { Syntax } from "./syntax.js";
import { addedErrors } from "./syntax-errors.js";
import { say } from "./words.js";

/** Longer files are generated, and would hold up every edit. */
const MAX_LENGTH = 1_000_000;

/** Describes the syntax errors that a change brought into a file, if any. */
export async function newSyntaxErrors(
  path: string,
  before: string | undefined,
  after: string,
): Promise<string | undefined> {
  if (!languageOf(path) || after.length > MAX_LENGTH) return undefined;
  try {
    const errors = addedErrors(await Syntax.of(path), before ?? "", after);
    return errors && say("new-errors", { errors: fenced(errors) });
  } catch {
    // The file is already written: a parser that fails must not make the edit look as if it had.
    return undefined;
  }
}
