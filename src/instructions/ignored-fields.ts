/** Tells the user that part of a file's front matter does not hold, at the moment when they would rely on it. */
export function ignoredFieldsWarning(owner: string, fields: readonly string[]): string {
  return `In the front matter of ${owner}, ${fields.join(", ")} ${fields.length === 1 ? "has" : "have"} no effect.`;
}
