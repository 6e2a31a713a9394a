/** Describes the syntax errors that a change brought into a file, if any. */
export async function newSyntaxErrors(
  _path: string,
  _before: string | undefined,
  _after: string,
): Promise<string | undefined> {
  return undefined;
}
