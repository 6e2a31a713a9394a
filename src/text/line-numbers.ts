/** Numbering every line would add a quarter to a file's tokens. This way no line is more than two from a number. */
const EVERY = 5;
const NUMBER = /^\d*[05]│/gm;
/** What no numbered file shows: another number, or two numbered lines in a row. It is a table or a chart. */
const OWN_NUMBERS = /^\d*[1-46-9]│|^\d+│.*\n\d+│/m;

/** Text whose first line is line `first`, with every fifth line starting with its number. */
export function withLineNumbers(text: string, first: number): string {
  const lines = text.split("\n");
  const count = lines.at(-1) === "" ? lines.length - 1 : lines.length;
  for (let index = (EVERY - (first % EVERY)) % EVERY; index < count; index += EVERY) {
    lines[index] = `${first + index}│${lines[index]}`;
  }
  return lines.join("\n");
}

/** Text that the model copied from `original` as it was shown, without the numbers that came along. */
export function withoutCopiedNumbers(text: string, original: string): string {
  const areItsOwn = !original || original.search(NUMBER) >= 0 || OWN_NUMBERS.test(text);
  return areItsOwn ? text : text.replace(NUMBER, "");
}
