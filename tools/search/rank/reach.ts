import type { IndexedFile } from "../corpus/corpus.js";
import { type Definition, ROLE_BITS, WHOLE_NAME } from "../corpus/vocabulary.js";

/** The logarithm of the uses at which a file counts as wholly central. */
const CENTRAL = 7;

/** Tells the heart of a project from its edges: how widely other files use the names that a file defines, from 0 to 1. */
export function reachIn(files: readonly IndexedFile[], words: number): (definitions: readonly Definition[]) => number {
  const [users, owners] = [filesWith(files, words, 0), filesWith(files, words, WHOLE_NAME)];
  return (definitions) => {
    let uses = 0;
    for (const name of new Set(definitions.map(({ whole }) => whole))) {
      const shared = owners[name] ?? 1;
      uses += Math.sqrt((users[name] ?? shared) - shared) / shared;
    }
    return Math.min(1, Math.log1p(uses) / CENTRAL);
  };
}

/** By word number, how many files have the word in this role. */
function filesWith(files: readonly IndexedFile[], words: number, role: number): Uint32Array {
  const counts = new Uint32Array(words);
  const lastSeenIn = new Int32Array(words).fill(-1);
  for (const [file, { codes }] of files.entries()) {
    for (let at = 0; at < codes.length; at++) {
      const code = codes[at] ?? 0;
      const word = code >>> ROLE_BITS;
      if ((code & role) !== role || lastSeenIn[word] === file) continue;
      lastSeenIn[word] = file;
      counts[word] = (counts[word] ?? 0) + 1;
    }
  }
  return counts;
}
