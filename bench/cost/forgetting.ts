/** How far back a model is taken to look, in steps and in answers. */
const RECENT = { steps: 40, answers: 5 };
/** A shorter line could be quoted by chance. */
const SHORTEST_QUOTE = 30;
/** The characters at each end of a remark that must be there. */
const ENDS = 100;

/** What a step said, and what the recorded model saw come of it. */
export interface Said {
  request?: string;
  /** The reply's prose. With no calls, it is an answer. */
  prose: string;
  /** The text of its calls. */
  calls: string[];
  output: string;
}

/** Each list has an item for each time that the thing was looked for: whether the prompt had it. */
export type Kept = Record<"quotes" | "remarks" | "wholeRemarks" | "answers", boolean[]>;

/** Checks each prompt for what a model with the whole history could have seen. */
export class Forgetting {
  readonly kept: Kept = { quotes: [], remarks: [], wholeRemarks: [], answers: [] };
  private readonly past: (Said & { words: string })[] = [];

  /** `prompt` is the one that `step` is the reply to. */
  check(prompt: string, step: Said): void {
    const { kept, past } = this;
    const recent = past.slice(-RECENT.steps);
    const quotes = step.calls
      .flatMap((call) => call.split("\n").map((line) => line.trim()))
      .filter((line) => line.length >= SHORTEST_QUOTE && recent.some(({ output }) => output.includes(line)));
    if (quotes.length > 0) kept.quotes.push(quotes.every((line) => prompt.includes(line)));

    const text = wordsOf(prompt);
    for (const { words } of recent.filter(({ words, calls }) => words && calls.length > 0)) {
      kept.remarks.push(text.includes(words.slice(0, ENDS)) && text.includes(words.slice(-ENDS)));
      kept.wholeRemarks.push(text.includes(words));
    }
    const answers = step.request ? past.filter(({ calls }) => calls.length === 0).slice(-RECENT.answers) : [];
    for (const { words } of answers) kept.answers.push(text.includes(words));
    past.push({ ...step, words: wordsOf(step.prose) });
  }
}

/** The prompt escapes some punctuation, which loses nothing. */
function wordsOf(text: string): string {
  return text.replace(/[\s\\]+/g, "");
}
