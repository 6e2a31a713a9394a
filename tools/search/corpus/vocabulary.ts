import { definedName } from "./definitions.js";
import { identifiers, termsOf } from "./words.js";

/**
 * A text as codes, with `LINE_END` after each line. A code is a word's number, shifted left over two bits for its
 * role. A million lines take about 20 MB in this form and a pass over them a few milliseconds, so there is no
 * inverted index to keep in step with edits.
 */
export type Codes = Uint32Array;

export const LINE_END = 0;
export const ROLE_BITS = 2;
/** The word belongs to the name that its line defines. */
export const IN_NAME = 1;
/** The word is that whole name. */
export const WHOLE_NAME = 2;

/** A defined name, as word numbers. */
export interface Definition {
  /** From 0. */
  line: number;
  parts: number[];
  whole: number;
}

/** Numbers the words of a project. */
export class Vocabulary {
  readonly #numbers: Map<string, number>;
  /** Identifiers recur, and splitting them is most of the work of encoding. */
  readonly #split = new Map<string, number[]>();

  constructor(readonly words: string[] = ["\n"]) {
    this.#numbers = new Map(words.map((word, number) => [word, number]));
  }

  number(word: string): number {
    const known = this.#numbers.get(word);
    if (known !== undefined) return known;
    const kept = detached(word);
    this.#numbers.set(kept, this.words.length);
    return this.words.push(kept) - 1;
  }

  encode(lines: readonly string[], isCode: boolean): Codes {
    const codes: number[] = [];
    for (const line of lines) {
      let name = isCode ? definedName(line) : undefined;
      for (const identifier of identifiers(line)) {
        const numbers = this.#split.get(identifier) ?? this.#numbersOf(identifier);
        const role = identifier === name ? IN_NAME : 0;
        let left = numbers.length;
        for (const number of numbers)
          codes.push((number << ROLE_BITS) | (role && --left === 0 ? role | WHOLE_NAME : role));
        if (role) name = undefined;
      }
      codes.push(LINE_END);
    }
    return new Uint32Array(codes);
  }

  #numbersOf(identifier: string): number[] {
    const numbers = termsOf(identifier).map((word) => this.number(word));
    this.#split.set(detached(identifier), numbers);
    return numbers;
  }
}

/** The names that a text defines, in order. */
export function definitionsIn(codes: Codes): Definition[] {
  const definitions: Definition[] = [];
  let parts: number[] = [];
  let line = 0;
  for (let at = 0; at < codes.length; at++) {
    const code = codes[at] ?? LINE_END;
    const word = code >>> ROLE_BITS;
    if (code === LINE_END) line++;
    else if (code & WHOLE_NAME) {
      definitions.push({ line, parts: parts.length > 0 ? parts : [word], whole: word });
      parts = [];
    } else if (code & IN_NAME) parts.push(word);
  }
  return definitions;
}

/** Numbers the words of `texts` afresh, which forgets every word that none of them has. */
export function compacted(texts: readonly Codes[], words: readonly string[]): { texts: Codes[]; words: string[] } {
  const kept = ["\n"];
  const numbers = new Uint32Array(words.length);
  const renumber = (code: number): number => {
    const old = code >>> ROLE_BITS;
    if (old !== LINE_END) numbers[old] ||= kept.push(words[old] ?? "") - 1;
    return ((numbers[old] ?? 0) << ROLE_BITS) | (code & (IN_NAME | WHOLE_NAME));
  };
  return { texts: texts.map((codes) => codes.map(renumber)), words: kept };
}

/** A substring keeps the whole file that it was cut from in memory. A copy does not. */
function detached(text: string): string {
  return Buffer.from(text).toString();
}
