/** A failure that the user can fix. Its message says how, and is shown without a stack trace. */
export class JeevesError extends Error {
  override name = "JeevesError";
}

/** Bad arguments, options or settings. The command exits with 2. */
export class UsageError extends JeevesError {
  override name = "UsageError";
}

/** A call that cannot be carried out. The message goes to the model, and the run goes on. */
export class ToolError extends Error {
  override name = "ToolError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Whether `error` is a system error with one of these codes, such as ENOENT. */
export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && "code" in error && codes.includes(String(error.code));
}

/** Undefined where the path that `use` needs is not there. */
export function ifPresent<Value>(use: () => Value): Value | undefined {
  try {
    return use();
  } catch (error) {
    if (hasCode(error, "ENOENT", "ENOTDIR")) return undefined;
    throw error;
  }
}
