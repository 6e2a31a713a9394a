import { UsageError } from "../errors.js";
import { didYouMean, nearest } from "../text/nearest.js";
import { PROJECT_KEYS, SCHEMA, schemaAt, settingKeys } from "./schema.js";
import { type Change, isTree, type Path, type Tree, valueAt, withChange } from "./tree.js";

/** Claude Code's names for the same settings. */
const SYNONYMS = new Map([
  ["permissions.allow", "permissions.allowed"],
  ["permissions.deny", "permissions.disallowed"],
  ["permissions.ask", "permissions.needs_approval"],
  ["permissions.defaultMode", "mode"],
  ["allowedTools", "permissions.allowed"],
  ["disallowedTools", "permissions.disallowed"],
]);

export interface Finding {
  kind: "invalid" | "ignored";
  path: Path;
  /** Never quotes the value, which may be a secret. */
  message: string;
}

/** Splits settings as written into the part that can be used and what is wrong with the rest. */
export function review(written: Tree): { usable: Tree; findings: Finding[] } {
  const tree = withoutUnset(written);
  const issues = SCHEMA.safeParse(tree, { jitless: true }).error?.issues ?? [];
  const findings = issues.flatMap((issue): Finding[] => {
    const path = issue.path.filter((name) => typeof name === "string");
    if (issue.code === "unrecognized_keys") return issue.keys.map((name) => unknownKey([...path, name]));
    const expected = path.length < issue.path.length ? "a list of text" : issue.message;
    const hint = isQuoted(valueAt(tree, path), path) ? " Write it without quotes." : "";
    return [{ kind: "invalid", path, message: `${path.join(".")} must be ${expected}.${hint}` }];
  });
  return {
    usable: findings.reduce((rest, { path }) => withChange(rest, { path, value: undefined }), tree),
    findings: [...new Map(findings.map((finding) => [finding.message, finding])).values()],
  };
}

/** Like `review`, and sets aside the keys that are the user's alone. */
export function reviewProject(written: Tree): ReturnType<typeof review> {
  const barred = Object.keys(written).filter((name) => schemaAt([name]) && !PROJECT_KEYS.includes(name));
  const { usable, findings } = review(
    Object.fromEntries(Object.entries(written).filter(([name]) => !barred.includes(name))),
  );
  for (const name of barred)
    findings.push({
      kind: "ignored",
      path: [name],
      message: `a project cannot set ${name}. Set it in your own settings.`,
    });
  return { usable, findings };
}

/** Judges the changes alone, so that one bad value in the file never blocks the fixing of another. */
export function assertAcceptable(changes: readonly Change[], file: Tree = {}): void {
  const findings = changes.flatMap(({ path, value }) => {
    if (value !== undefined) return review(withChange({}, { path, value })).findings;
    if (valueAt(file, path) !== undefined) return [];
    // Unsetting a misspelt key must not look like success.
    return review(withChange({}, { path, value: true })).findings.filter(({ kind }) => kind === "ignored");
  });
  if (findings.length > 0) throw new UsageError(findings.map(({ message }) => message).join("\n"));
}

/** Null means unset at any depth, and so does blank text at the top level. */
function withoutUnset(tree: Tree, top = true): Tree {
  const isSet = (name: string): boolean => {
    const value = valueAt(tree, [name]);
    return name !== "__proto__" && value != null && !(top && typeof value === "string" && value.trim() === "");
  };
  return Object.fromEntries(
    Object.entries(tree)
      .filter(([name]) => isSet(name))
      .map(([name, value]) => [name, isTree(value) ? withoutUnset(value, false) : value]),
  );
}

/** Whether a value would be right but for its quotes, as in "48000" or "true". */
function isQuoted(value: unknown, path: Path): boolean {
  if (typeof value !== "string" || !/^(true|false|(0|[1-9]\d*)(\.\d+)?)$/.test(value)) return false;
  return SCHEMA.safeParse(withChange({}, { path, value: JSON.parse(value) }), { jitless: true }).success;
}

function unknownKey(path: Path): Finding {
  const key = path.join(".");
  // A section's name or a key's last part alone points to the whole key.
  const meant = SYNONYMS.get(key) ?? nearest(key, settingKeys(), (known) => [known, ...known.split(".")]);
  return { kind: "ignored", path, message: `${JSON.stringify(key)} is not a setting.${didYouMean(meant)}` };
}
