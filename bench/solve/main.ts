// Runs a folder of tasks against the configured model, and reports which of them pass their tests afterwards.

import { UsageError } from "../../src/errors.js";
import { addUsage, NO_USAGE } from "../../src/events/usage.js";
import { type Attempt, attempt } from "./attempt.js";
import { readTasks } from "./task.js";

const flags = process.argv.slice(2);
const folder = flags[0] && !flags[0].startsWith("-") ? flags.shift() : undefined;
const row = (...cells: unknown[]): void => console.log(`| ${cells.join(" | ")} |`);
const dollars = (cost: number | null): string => (cost === null ? "unknown" : `$${cost.toFixed(4)}`);

try {
  const tasks = readTasks(folder ?? "bench/solve/tasks");
  const attempts: Attempt[] = [];
  row("Task", "Solved", "Ended", "Steps", "Cost");
  row("---", "---", "---", "---", "---");
  for (const task of tasks) {
    const result = await attempt(task, flags);
    attempts.push(result);
    row(task.name, result.solved ? "yes" : "no", result.status, result.steps, dollars(result.usage.cost));
  }
  const solved = attempts.filter((result) => result.solved).length;
  const steps = attempts.reduce((sum, result) => sum + result.steps, 0);
  const { cost } = attempts.map(({ usage }) => usage).reduce(addUsage, NO_USAGE);
  row("All", `${solved} of ${tasks.length}`, "", steps, dollars(cost));
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
}
