import type { IndexedFile } from "../corpus/corpus.js";
import { type Definition, ROLE_BITS, WHOLE_NAME } from "../corpus/vocabulary.js";

/** The logarithm of the uses at which a file counts as wholly central. */
const CENTRAL = 7;

/** Tells the heart of a project from its edges: how widely other files use the names that a file defines, from 0 to 1. */
export function reachIn(files: readonly IndexedFile[], words: number): (definitions: readonly Definition[]) => number {
  const { users, owners } = countFiles(files, words);
  return (definitions) => {
    let uses = 0;
    for (const name of new Set(definitions.map(({ whole }) => whole))) {
      const shared = owners[name] ?? 1;
      uses += Math.sqrt((users[name] ?? shared) - shared) / shared;
    }
    return Math.min(1, Math.log1p(uses) / CENTRAL);
  };
}

/** By word number, how many files have the word, and how many of those define it. */
function countFiles(files: readonly IndexedFile[], words: number): { users: Uint32Array; owners: Uint32Array } {
  const [users, owners] = [new Uint32Array(words), new Uint32Array(words)];
  const [lastUser, lastOwner] = [new Int32Array(words).fill(-1), new Int32Array(words).fill(-1)];
  for (const [file, { codes }] of files.entries()) {
    for (let at = 0; at < codes.length; at++) {
      const code = codes[at] ?? 0;
      const word = code >>> ROLE_BITS;
      if (lastUser[word] !== file) users[word] = (users[word] ?? 0) + 1;
      lastUser[word] = file;
      if (!(code & WHOLE_NAME) || lastOwner[word] === file) continue;
      owners[word] = (owners[word] ?? 0) + 1;
      lastOwner[word] = file;
    }
  }
  return { users, owners };
}
