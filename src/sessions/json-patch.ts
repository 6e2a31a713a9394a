/** `[value]` replaces a value and `[]` removes it. An object patches the named members of an object or array. */
export type Patch = [unknown?] | { [member: string]: Patch };

type Members = Record<string, unknown>;

/** What turns the JSON value `before` into `after` as JSON has it, the order of keys included. */
export function patchBetween(before: unknown, after: unknown): Patch | undefined {
  if (before === after) return undefined;
  const [was, is] = [membersOf(before), membersOf(after)];
  if (!was || !is || Array.isArray(was) !== Array.isArray(is)) return [after];
  const earlier = Object.keys(was);
  const keys = Array.isArray(is) ? Array.from(is, (_, index) => `${index}`) : Object.keys(is).filter(writtenIn(is));
  const kept = earlier.filter(Array.isArray(is) ? Boolean : writtenIn(is));
  if (kept.some((key, index) => key !== keys[index])) return [after];

  const changes: [string, Patch][] = [];
  if (kept.length < earlier.length) for (const key of earlier) if (!writtenIn(is)(key)) changes.push([key, []]);
  for (const [index, key] of keys.entries()) {
    const change: Patch | undefined = index < kept.length ? patchBetween(was[key], is[key]) : [is[key]];
    if (change) changes.push([key, change]);
  }
  return changes.length > 0 ? Object.fromEntries(changes) : undefined;
}

/** Leaves `value` as it is. */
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

/** Of a value that JSON writes member by member. */
function membersOf(value: unknown): Members | undefined {
  if (typeof value !== "object" || value === null || "toJSON" in value) return undefined;
  return value as Members;
}

function writtenIn(members: Members): (key: string) => boolean {
  return (key) => Object.hasOwn(members, key) && !["undefined", "function", "symbol"].includes(typeof members[key]);
}
