import { resolve } from "node:path";
import type { Command } from "commander";
import { runInProcess } from "../../batches/in-process.js";
import { withQueue } from "../../batches/queue/connection.js";
import { isUnserved, runOnQueue, withdraw } from "../../batches/queue/submit.js";
import { type Result, Results } from "../../batches/results.js";
import { checkRefs, isPiped, type ListedTask, readTasks, withUncommittedWork } from "../../batches/task-file.js";
import type { Terms } from "../../batches/terms.js";
import { UsageError } from "../../errors.js";
import { toPolicy } from "../../permissions/rules/policy.js";
import { permissionOptions } from "../agent-options.js";
import { type BatchFlags, batchSettings, termsOf, withBatchFlags } from "../batch/flags.js";
import { withHost } from "../batch/host.js";
import { BatchReport } from "../batch/report.js";
import { counted } from "../display/figures.js";
import { harmless, harmlessJson } from "../display/harmless.js";
import type { Invocation } from "./command.js";

interface Flags extends BatchFlags {
  out?: string;
  json?: boolean;
  queue?: string;
  withdraw?: boolean;
}

export async function run({ parser, args, stop }: Invocation): Promise<number> {
  const { file, flags } = parse(parser, args);
  const settings = batchSettings(parser);
  toPolicy(permissionOptions(settings.values));
  const listed = await readTasks(file, process.cwd());
  const git = { environment: process.env, signal: stop };
  // A worker's folders need not exist here.
  if (flags.queue === undefined) await checkRefs(file, listed, git);

  const results = new Results(resolve(flags.out ?? `${file.replace(/\.jsonl?$/i, "")}.results`));
  try {
    const { finished, tasks } = divide(listed, results, settings.values);
    const report = new BatchReport(listed.length, finished, process.stderr);
    const say = (text: string): void => report.say(text);
    const print = (result: Result): void => {
      if (!flags.json) return;
      report.clear();
      process.stdout.write(`${harmlessJson(result)}\n`);
    };
    const onResult = (result: Result): void => {
      print(result);
      report.add(result);
    };
    const batch = { tasks, results, signal: stop, onResult };
    for (const warning of settings.warnings) say(warning);
    for (const repo of await withUncommittedWork(tasks, git))
      say(`${repo} has uncommitted changes, which tasks do not get.`);
    for (const result of finished) print(result);
    say(`${counted(tasks.length, "task")} to do, ${finished.length} finished. Results go to ${results.folder}`);
    // What cannot start, as without a key, ends with its error alone.
    const summarised = async (work?: Promise<void>): Promise<void> => {
      try {
        await work;
      } finally {
        report.clear();
        (flags.json ? process.stderr : process.stdout).write(`${harmless(report.summary())}\n`);
      }
    };
    try {
      if (tasks.length === 0) await summarised();
      else if (flags.queue === undefined) {
        await withHost(settings, flags, say, (host) => summarised(runInProcess(batch, host)));
      } else {
        await withQueue({ url: flags.queue, name: flags.queueName }, say, async (connection) => {
          if (flags.withdraw)
            return say(`Took ${counted(await withdraw(connection, batch), "waiting task")} off the queue.`);
          if (await isUnserved(connection))
            say("No worker serves this queue yet. Start one: jeeves worker --queue <url>");
          stop.addEventListener("abort", () => say("The workers go on. To stop that, run this with --withdraw."));
          await summarised(runOnQueue(connection, batch, termsOf(settings, flags)));
        });
      }
      return flags.withdraw ? 0 : report.exitCode;
    } finally {
      report.clear();
    }
  } finally {
    results.close();
  }
}

function parse(parser: Command, args: string[]): { file: string; flags: Flags } {
  parser
    .argument("<file>", "one task a line: {id, task, repo, ref}; - is standard input")
    .option("--out <folder>", "where results go (default: the file's name with .results)")
    .option("--json", "print each result as a line of JSON")
    .option("--queue <url>", "have `jeeves worker`s do the tasks, through this Redis")
    .option("--withdraw", "take the batch's waiting tasks off the queue");
  withBatchFlags(parser).parse(args, { from: "user" });
  const flags = parser.opts<Flags>();
  const queued = flags.queue !== undefined;
  const misplaced = queued ? ["--model", "--provider", "--base-url", "--concurrency"] : ["--withdraw", "--queue-name"];
  for (const option of parser.options) {
    if (!misplaced.includes(option.long ?? "") || parser.getOptionValueSource(option.attributeName()) !== "cli")
      continue;
    throw new UsageError(
      queued ? `With --queue, give ${option.long} to each worker.` : `${option.long} needs --queue.`,
    );
  }
  const file: string = parser.processedArgs[0];
  if (isPiped(file) && flags.out === undefined)
    throw new UsageError("For piped tasks, name the results' folder with --out.");
  return { file, flags };
}

/** Tasks that failed before go last, so that they cannot keep the rest from their turn. */
function divide(
  listed: readonly ListedTask[],
  results: Results,
  limits: Terms,
): { finished: Result[]; tasks: ListedTask[] } {
  const [finished, fresh, failed]: [Result[], ListedTask[], ListedTask[]] = [[], [], []];
  for (const task of listed) {
    const result = results.read(task);
    if (!result || isRaised(limits, result)) fresh.push(task);
    else if (result.status === "failed") failed.push(task);
    else finished.push(result);
  }
  return { finished, tasks: [...fresh, ...failed] };
}

/** Whether a task that met a limit now has room. To give no limit at all is not taken as leave to spend without one. */
function isRaised({ max_steps, max_cost }: Terms, { status, steps, cost }: Result): boolean {
  if (status !== "limit" || (max_steps ?? max_cost) === undefined) return false;
  return (
    (max_steps === undefined || steps < max_steps) && (max_cost === undefined || (cost !== null && cost < max_cost))
  );
}
