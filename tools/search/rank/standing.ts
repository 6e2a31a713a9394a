import { isProse } from "../corpus/source-file.js";

/** Kinds of file that repeat the words of the code without being it, and the words of a query that ask for them. */
const ASIDES: readonly { is: (path: string) => boolean; askedBy: RegExp; standing: number }[] = [
  {
    is: named(
      /(?:^|\/)(?:[Tt]ests?|__tests__|specs?|testdata|fixtures?|__mocks__|e2e)\/|(?:^|\/)(?:test_|conftest\.)|[._-](?:(?:unit)?tests?|spec)\.\w+$|[a-z]Tests?(?:\.\w+$|\/)|\.Tests?\//,
    ),
    askedBy: /\b(?:tests?|tested|specs?|fixtures?|mocks?)\b|\btest_|Tests?\b/,
    standing: 0.5,
  },
  {
    is: named(/(?:^|\/)_?(?:examples?|samples?|demos?|bench|benches|benchmarks?)\//i),
    askedBy: /\b(?:examples?|samples?|demos?|benchmarks?)\b/i,
    standing: 0.6,
  },
  {
    is: named(/(?:^|\/)(?:vendor|vendored|third[_-]?party|legacy|deprecated|compat)\/|\.d\.[cm]?ts$|\.pyi$/i),
    askedBy: /\b(?:vendor|third.party|legacy|deprecated|compat|typings)/i,
    standing: 0.75,
  },
  { is: named(/\.h(?:h|pp)?$/), askedBy: /\b(?:headers?|declar)/i, standing: 0.9 },
  { is: isProse, askedBy: /\b(?:docs|documented|readme|guide|changelog|licen[cs]e)\b/i, standing: 0.6 },
  {
    is: named(/\.(?:json[cl5]?|ya?ml|toml|xml|csv|tsv|ini|cfg|properties|po|html?|log)$|(?:^|\/)\.[^/]+$/i),
    askedBy: /\b(?:ya?ml|toml|html|workflow|ci|dependenc(?:y|ies)|manifest)\b/i,
    standing: 0.7,
  },
];

/** For a query, how likely a file of each path is to be what is wanted, from 0 to 1, whatever it holds. */
export function standingFor(query: string): (path: string) => number {
  const unasked = ASIDES.filter(({ askedBy }) => !askedBy.test(query));
  return (path) => Math.min(1, ...unasked.map(({ is, standing }) => (is(path) ? standing : 1)));
}

function named(pattern: RegExp): (path: string) => boolean {
  return (path) => pattern.test(path);
}
