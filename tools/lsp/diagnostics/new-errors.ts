export interface Problem {
  /** From 1. */
  line: number;
  message: string;
  /** The text of its line. */
  source: string;
}

/** The errors of `now` that `before` does not account for. An old error is still old when its line moves or changes. */
export function newErrors(before: readonly Problem[], now: readonly Problem[]): Problem[] {
  const unmatched = [...before];
  const without = (problems: readonly Problem[], isSame: (old: Problem, problem: Problem) => boolean): Problem[] =>
    problems.filter((problem) => {
      const index = unmatched.findIndex((old) => old.message === problem.message && isSame(old, problem));
      if (index >= 0) unmatched.splice(index, 1);
      return index < 0;
    });
  const onOtherLines = without(now, (old, problem) => old.source === problem.source);
  return without(onOtherLines, () => true);
}
