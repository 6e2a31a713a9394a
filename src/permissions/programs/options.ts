/** A program's arguments, sorted as getopt would. */
export interface Options {
  /** Each option with its dashes, and its value if it has one. */
  given: [name: string, value?: string][];
  operands: string[];
}

/**
 * Sorts `args` by `known`, a list such as "-abc -n= --all --lines=" in which `=` marks options that take the next word
 * and `-#` admits a bare number. Undefined when an option is not listed, as an abbreviation is not. With `inOrder`,
 * the first operand ends the options.
 */
export function readOptions(args: readonly string[], known: string, inOrder = false): Options | undefined {
  const takesValue = tableOf(known);
  const options: Options = { given: [], operands: [] };
  const rest = [...args];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === "--") break;
    if (!/^-./.test(word)) {
      options.operands.push(word);
      if (inOrder) break;
    } else if (word.startsWith("--")) {
      const [name = "", ...value] = word.split("=");
      if (!takesValue.has(name)) return undefined;
      options.given.push([name, value.length > 0 ? value.join("=") : takesValue.get(name) ? rest.shift() : undefined]);
    } else if (!(takesValue.has("-#") && /^-\d+$/.test(word))) {
      for (let index = 1; index < word.length; index++) {
        const name = `-${word[index]}`;
        if (!takesValue.has(name)) return undefined;
        options.given.push([name, takesValue.get(name) ? word.slice(index + 1) || rest.shift() : undefined]);
        if (takesValue.get(name)) break;
      }
    }
  }
  return { ...options, operands: [...options.operands, ...rest] };
}

export function valuesOf({ given }: Options, ...names: string[]): string[] {
  return given.filter(([name]) => names.includes(name)).map(([, value = ""]) => value);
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
