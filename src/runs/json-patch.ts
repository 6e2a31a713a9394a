/** `[value]` replaces a value and `[]` removes it. An object patches the named members of an object or array. */
export type Patch = [unknown?] | { [member: string]: Patch };

type Members = Record<string, unknown>;

/** What turns the JSON of `before` into that of `after`, the order of keys included. A shared part is not looked into. */
export function patchBetween(before: unknown, after: unknown): Patch | undefined {
  if (before === after) return undefined;
  if (!hasMembers(before) || !hasMembers(after) || Array.isArray(before) !== Array.isArray(after)) return [after];
  const [earlier, later] = [keysOf(before), keysOf(after)];
  const changes: [string, Patch][] = [];
  let kept = 0;
  for (const key of earlier) {
    if (key !== later[kept]) {
      // A patch adds keys only at the end, and never shortens an array.
      if (Array.isArray(after) || isWritten(after, key)) return [after];
      changes.push([key, []]);
      continue;
    }
    kept += 1;
    const change = patchBetween(before[key], after[key]);
    if (change) changes.push([key, change]);
  }
  for (const key of later.slice(kept)) changes.push([key, [after[key]]]);
  return changes.length > 0 ? Object.fromEntries(changes) : undefined;
}

export function patched(value: unknown, patch: Patch): unknown {
  if (Array.isArray(patch)) return patch[0];
  const members = new Map(Object.entries(value as Members));
  for (const [key, change] of Object.entries(patch)) {
    const member = patched(members.get(key), change);
    if (member === undefined) members.delete(key);
    else members.set(key, member);
  }
  return Array.isArray(value) ? [...members.values()] : Object.fromEntries(members);
}

/** Whether JSON writes it member by member. */
function hasMembers(value: unknown): value is Members {
  return typeof value === "object" && value !== null && !("toJSON" in value);
}

function keysOf(value: Members): string[] {
  const keys = Object.keys(value);
  return Array.isArray(value) ? keys : keys.filter((key) => isWritten(value, key));
}

function isWritten(members: Members, key: string): boolean {
  const type = typeof members[key];
  return type !== "undefined" && type !== "function" && type !== "symbol" && Object.hasOwn(members, key);
}
