import { isApproximate, nameGlob } from "../paths/name-glob.js";
import type { Entry } from "../paths/walk.js";

const ALONE = /^-(empty|executable|readable|writable|true|false|nouser|nogroup|xdev|mount|depth|daystart|quit)$/;
const WITH_VALUE =
  /^-(i?regex|regextype|xtype|i?lname|m(ax|in)depth|size|[acm](time|min)|[ac]?newer|newer[acm][acmt]|perm|user|group|links)$/;
const KINDS = new Map(Object.entries({ f: "file", d: "folder", l: "link" }));

/** One file's way through the expression. */
interface Visit {
  entry: Entry;
  depth: number;
  acted: boolean;
  pruned: boolean;
}

/** Gives undefined where only find could tell. `sure` is whether find would come to this test at all. */
type Test = (visit: Visit, sure: boolean) => boolean | undefined;

/** Reads the tests and actions of a `find`, from `index` on. */
export class Expression {
  readonly actions: string[] = [];
  readonly commands: [start: number, end: number][] = [];
  maxDepth = Number.POSITIVE_INFINITY;
  #understood = true;

  constructor(
    private readonly words: readonly string[],
    private index: number,
  ) {}

  read(): Test | undefined {
    const test = this.#either();
    return this.#understood && this.index === this.words.length ? test : undefined;
  }

  #either(): Test {
    const tests = [this.#both()];
    while (this.#take("-o", "-or")) tests.push(this.#both());
    return until(true, tests);
  }

  #both(): Test {
    const tests: Test[] = [];
    while (!/^(-o|-or|\))$/.test(this.words[this.index] ?? ")")) if (!this.#take("-a", "-and")) tests.push(this.#one());
    return until(false, tests);
  }

  #one(): Test {
    const word = this.words[this.index++] ?? "";
    if (word === "!" || word === "-not") return not(this.#one());
    if (word === "(") {
      const test = this.#either();
      this.#understood &&= this.#take(")");
      return test;
    }
    if (/^-(print[0f]?|ls|delete|exec)$/.test(word)) return this.#action(word);
    if (word === "-prune") return prune;
    if (ALONE.test(word)) return () => undefined;
    const value = this.words[this.index++] ?? "";
    if (/^-i?(name|path|wholename)$/.test(word)) return nameTest(word, value);
    // The walk follows a link that it starts at, and find does not.
    if (word === "-type")
      return ({ entry, depth }) => (depth && KINDS.has(value) ? entry.kind === KINDS.get(value) : undefined);
    if (word === "-maxdepth" && /^\d+$/.test(value)) this.maxDepth = Number(value);
    this.#understood &&= WITH_VALUE.test(word);
    return () => (/^-m(ax|in)depth$/.test(word) ? true : undefined);
  }

  #action(name: string): Test {
    this.actions.push(name);
    if (name === "-printf") this.index++;
    if (name === "-exec") {
      const start = this.index;
      this.index = endOfCommand(this.words, start) + 1;
      this.commands.push([start, this.index - 1]);
    }
    return (visit) => {
      visit.acted = true;
      return name.startsWith("-print") || undefined;
    };
  }

  #take(...words: string[]): boolean {
    const taken = words.includes(this.words[this.index] ?? "");
    if (taken) this.index++;
    return taken;
  }
}

/** The index of the word that ends an `-exec`. A `+` does so only after `{}`. */
export function endOfCommand(words: readonly (string | undefined)[], start: number): number {
  let end = start;
  while (end < words.length && words[end] !== ";" && !(words[end] === "+" && words[end - 1] === "{}")) end++;
  return end;
}

function nameTest(option: string, glob: string): Test {
  const fold = (text: string): string => (option.startsWith("-i") ? text.toLowerCase() : text);
  const fits = nameGlob(fold(glob));
  const whole = !/^-i?name$/.test(option);
  return ({ entry: { name }, depth }) => {
    if (isApproximate(glob) || (depth === 0 && name.endsWith("/"))) return undefined;
    return fits(fold(whole ? name : name.slice(name.lastIndexOf("/") + 1)));
  };
}

function prune(visit: Visit, sure: boolean): boolean {
  visit.pruned ||= sure;
  return true;
}

function not(test: Test): Test {
  return (visit, sure) => {
    const result = test(visit, sure);
    return result === undefined ? undefined : !result;
  };
}

/** Tries the tests in order until one gives `decisive`: true for "or", and false for "and". */
function until(decisive: boolean, tests: readonly Test[]): Test {
  return (visit, sure) => {
    let known = true;
    for (const test of tests) {
      const result = test(visit, sure && known);
      if (result === decisive) return decisive;
      known &&= result !== undefined;
    }
    return known ? !decisive : undefined;
  };
}
