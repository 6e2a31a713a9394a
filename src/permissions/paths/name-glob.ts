const TOKEN = /\\(.)|\[([!^]?)((?:\]|\[:\w+:\]|[^\]])(?:\[:\w+:\]|[^\]]){0,200})\]|./gsu;

type Token = "any text" | ((character: string) => boolean);

/**
 * Tests names against a glob as the shell, find and grep do. Unlike a regular expression it cannot be made to take
 * long, which matters because the glob comes from the model. A class such as `[[:upper:]]` fits any character.
 */
export function nameGlob(glob: string): (name: string) => boolean {
  const tokens = [...glob.matchAll(TOKEN)].map(tokenOf);
  return (name) => {
    const characters = [...name];
    let [next, star, resume] = [0, -1, 0];
    for (let index = 0; index < characters.length; ) {
      const token = tokens[next];
      if (token === "any text") [star, resume] = [next++, index];
      else if (token?.(characters[index] ?? "")) [next, index] = [next + 1, index + 1];
      else if (star < 0) return false;
      else [next, index] = [star + 1, ++resume];
    }
    return tokens.findLastIndex((token) => token !== "any text") < next;
  };
}

/** Whether `nameGlob` may fit a name that the real program would not. */
export function isApproximate(glob: string): boolean {
  return glob.includes("[:");
}

export function escapeGlob(text: string): string {
  return text.replace(/[\\*?[\]]/g, "\\$&");
}

function tokenOf([text, escaped, negated, set]: RegExpMatchArray): Token {
  if (text === "*") return "any text";
  if (text === "?" || isApproximate(text)) return () => true;
  if (set === undefined) return (character) => character === (escaped ?? text);
  const ranges = [...set.matchAll(/\\?(.)(?:-\\?(.))?/gsu)];
  return (character) =>
    ranges.some(([, first = "", last = first]) => first <= character && character <= last) !== Boolean(negated);
}
