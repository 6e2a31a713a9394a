/**
 * Copies a tool of a class that we know nothing about. Plain data is copied deeply; clients, functions and other
 * instances are shared. Only a constructor can make `#private` fields, so one that needs no arguments is called.
 */
export function copyTool<Instance extends object>(tool: Instance): Instance {
  const Class = tool.constructor as new () => Instance;
  const copy: Instance = construct(Class) ?? Object.create(Class.prototype);
  for (const [key, value] of Object.entries(tool)) {
    const boundToCopy =
      typeof value === "function" && Object.hasOwn(copy, key) && [key, `bound ${key}`].includes(value.name);
    if (!boundToCopy) Reflect.set(copy, key, copyData(value, new Map()));
  }
  return copy;
}

/** Whether a tool has `#private` fields and a constructor that needs arguments, so that no copy of it would work. */
export function defiesCopying({ constructor: Class }: object): boolean {
  return Class.length > 0 && String(Class).includes("this.#");
}

function construct<Instance>(Class: new () => Instance): Instance | undefined {
  try {
    return Class.length === 0 ? new Class() : undefined;
  } catch {
    return undefined;
  }
}

function copyData(value: unknown, seen: Map<object, unknown>): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (seen.has(value)) return seen.get(value);
  if (value instanceof Set) return new Set(value);
  if (value instanceof Map) {
    const copy = new Map<unknown, unknown>();
    seen.set(value, copy);
    for (const [key, item] of value) copy.set(key, copyData(item, seen));
    return copy;
  }
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) return value;
  const copy = Array.isArray(value) ? [] : {};
  seen.set(value, copy);
  for (const [key, item] of Object.entries(value)) Reflect.set(copy, key, copyData(item, seen));
  return copy;
}
