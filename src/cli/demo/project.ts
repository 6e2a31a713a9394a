import type { ScriptedReply } from "../../models/scripted.js";

export const TASK = "The tests fail. Fix the bug.";

export const FILES: Readonly<Record<string, string>> = {
  "median.mjs": `export function median(numbers) {
  const sorted = [...numbers].sort();
  const middle = Math.floor(sorted.length / 2);
  return sorted.length % 2 ? sorted[middle] : (sorted[middle - 1] + sorted[middle]) / 2;
}
`,
  "test.mjs": `import { median } from "./median.mjs";

for (const [numbers, expected] of [[[3, 1, 2], 2], [[1, 4, 2, 3], 2.5], [[10, 9, 2], 9]]) {
  const actual = median(numbers);
  if (actual === expected) console.log(\`pass  median(\${numbers.join(", ")}) is \${expected}\`);
  else {
    console.log(\`FAIL  median(\${numbers.join(", ")}) is \${actual}, not \${expected}\`);
    process.exitCode = 1;
  }
}
`,
};

const RUN_TESTS = "<terminal><command>node test.mjs</command></terminal>";

/** The model's side of the demo. Its last word depends on what the tests really did. */
export function replies(passed: () => boolean): ScriptedReply[] {
  return [
    `I will run the tests to see what fails.
<todo><add>Find out why the tests fail</add><add>Fix it and run them again</add></todo>
${RUN_TESTS}`,
    `Only the case with a two-digit number fails.
<read_file><name>median.mjs</name></read_file>`,
    `\`sort()\` compares numbers as text, so 10 comes before 2. It needs a comparator.
<todo><done>1</done></todo>
<edit_file><name>median.mjs</name><old_text>.sort()</old_text><new_text>.sort((a, b) => a - b)</new_text></edit_file>
${RUN_TESTS}`,
    () => (passed() ? "<todo><done>2</done></todo>" : "The tests still do not pass. Their output is above."),
    "Fixed: `median` sorted its numbers as text. It now sorts them by value, and the tests pass.",
  ];
}
