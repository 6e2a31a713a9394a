type Pairs = Iterable<readonly string[]> | Record<string, string | readonly string[] | undefined>;

/**
 * The part of `Headers` that the SDKs use; the build gives it to them. The first touch of Node's own class loads the
 * whole of `fetch`, which would slow every start. node:http checks the names and values that are sent.
 */
export class LightHeaders {
  readonly #values = new Map<string, string>();

  constructor(pairs: Pairs = []) {
    for (const [name, value] of Symbol.iterator in pairs ? pairs : Object.entries(pairs)) {
      if (name !== undefined && value !== undefined) this.append(name, String(value));
    }
  }

  get(name: string): string | null {
    return this.#values.get(name.toLowerCase()) ?? null;
  }

  has(name: string): boolean {
    return this.get(name) !== null;
  }

  set(name: string, value: string): void {
    this.#values.set(name.toLowerCase(), String(value).trim());
  }

  append(name: string, value: string): void {
    this.set(name, this.has(name) ? `${this.get(name)}, ${value}` : value);
  }

  delete(name: string): void {
    this.#values.delete(name.toLowerCase());
  }

  forEach(visit: (value: string, name: string) => void): void {
    this.#values.forEach(visit);
  }

  entries(): IterableIterator<[string, string]> {
    return this.#values.entries();
  }

  [Symbol.iterator](): IterableIterator<[string, string]> {
    return this.entries();
  }
}
