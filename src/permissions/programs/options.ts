/** A program's arguments, sorted as getopt would. */
export interface Options {
  /** Each option with its dashes, and its value if it has one. */
  given: [name: string, value?: string][];
  /** The bare numbers, such as `-5`. */
  counts: string[];
  operands: string[];
}

const tables = new Map<string, Map<string, boolean>>();

/**
 * Sorts `args` by `known`, a list such as "-abc -n= --all --lines=" in which `=` marks options that take the next word
 * and `-#` admits a bare number. Undefined when an option is not listed, as an abbreviation is not. With `inOrder`,
 * the first operand ends the options.
 */
export function readOptions(args: readonly string[], known: string, inOrder = false): Options | undefined {
  const takesValue = tables.get(known) ?? tableOf(known);
  tables.set(known, takesValue);
  const options: Options = { given: [], counts: [], operands: [] };
  const rest = [...args].reverse();
  for (let word = rest.pop(); word !== undefined; word = rest.pop()) {
    if (word === "--") break;
    if (!/^-./.test(word)) {
      options.operands.push(word);
      if (inOrder) break;
    } else if (word.startsWith("--")) {
      const [name = "", ...value] = word.split("=");
      if (!takesValue.has(name)) return undefined;
      options.given.push([name, value.length > 0 ? value.join("=") : takesValue.get(name) ? rest.pop() : undefined]);
    } else if (takesValue.has("-#") && /^-\d+$/.test(word)) {
      options.counts.push(word);
    } else {
      for (let index = 1; index < word.length; index++) {
        const name = `-${word[index]}`;
        if (!takesValue.has(name)) return undefined;
        options.given.push([name, takesValue.get(name) ? word.slice(index + 1) || rest.pop() : undefined]);
        if (takesValue.get(name)) break;
      }
    }
  }
  return { ...options, operands: [...options.operands, ...rest.reverse()] };
}

export function valuesOf({ given }: Options, ...names: string[]): string[] {
  return given.filter(([name]) => names.includes(name)).map(([, value = ""]) => value);
}

export function has({ given }: Options, ...names: string[]): boolean {
  return given.some(([name]) => names.includes(name));
}

function tableOf(known: string): Map<string, boolean> {
  return new Map(
    known.split(/\s+/).flatMap((item) => {
      const bare = item.replace("=", "");
      const names = bare.startsWith("--") ? [bare] : [...bare.slice(1)].map((letter) => `-${letter}`);
      return names.map((name) => [name, item.endsWith("=")] as const);
    }),
  );
}
