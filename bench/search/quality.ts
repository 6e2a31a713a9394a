import { get_encoding } from "tiktoken";
import { CodeSearch } from "../../tools/search/code-search.js";
import { bm25 } from "./bm25.js";
import { mean } from "./figures.js";
import { type Hit, ndcg, type Question, type Repository, sourcesIn } from "./repository.js";

export interface Quality {
  ndcg: number;
  /** Undefined for a repository that has no paraphrases. */
  paraphrased: number | undefined;
  /** The mean of the tokens in an answer's ten segments. */
  tokens: number;
}

const encoding = get_encoding("o200k_base");

export function queriesOf({ questions, paraphrases }: Repository): string[] {
  return [...questions, ...paraphrases].map(({ query }) => query);
}

/** The answers of each method to `queriesOf`, by the method's name. */
export async function answersIn(
  repository: Repository,
  environment: NodeJS.ProcessEnv,
): Promise<Record<string, Hit[][]>> {
  const queries = queriesOf(repository);
  const ask = async (embeddings: boolean): Promise<Hit[][]> => {
    const search = new CodeSearch({ cwd: repository.folder, environment, embeddings });
    const results = await Promise.all(queries.map((query) => search.search(query)));
    await search.close();
    if (results.some(({ semantic }) => semantic !== embeddings)) throw new Error("The model did not run.");
    return results.map(({ segments }) => segments);
  };
  return {
    Jeeves: await ask(true),
    "no embeddings": await ask(false),
    BM25: queries.map(bm25(await sourcesIn(repository.folder))),
  };
}

export function judge(answers: readonly Hit[][], repository: Repository): Quality {
  const { questions, paraphrases } = repository;
  const score = (asked: Question[], from: number): number =>
    mean(asked.map((question, at) => ndcg(answers[from + at] ?? [], question, repository)));
  const tokensIn = (hits: Hit[]): number =>
    encoding.encode_ordinary(hits.map(({ path, text }) => `${path}\n${text}`).join("\n")).length;
  return {
    ndcg: score(questions, 0),
    paraphrased: paraphrases.length > 0 ? score(paraphrases, questions.length) : undefined,
    tokens: mean(answers.slice(0, questions.length).map(tokensIn)),
  };
}
