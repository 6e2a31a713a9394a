import { Option } from "commander";
import { withQueue } from "../../batches/queue/connection.js";
import { serve } from "../../batches/queue/serve.js";
import { type BatchFlags, batchSettings, hostSettings, wholeNumber, withBatchFlags } from "../batch/flags.js";
import { withHost } from "../batch/host.js";
import { outcomeLine } from "../batch/report.js";
import { harmlessLine } from "../display/harmless.js";
import type { Invocation } from "./command.js";

const QUEUE_VARIABLE = "JEEVES_QUEUE";

export async function run({ parser, args, stop }: Invocation): Promise<number> {
  parser
    .addOption(new Option("--queue <url>", "the Redis to take tasks from").env(QUEUE_VARIABLE).makeOptionMandatory())
    .option("--lease <seconds>", "how long this worker may be silent before its tasks go to others", wholeNumber, 30);
  withBatchFlags(parser).parse(args, { from: "user" });
  const flags = parser.opts<BatchFlags & { queue: string; lease: number }>();
  // The URL may hold a password, and tasks' commands inherit the environment.
  delete process.env[QUEUE_VARIABLE];
  const settings = batchSettings(parser);
  const log = (text: string): void => void process.stderr.write(`${new Date().toISOString()} ${harmlessLine(text)}\n`);
  for (const warning of settings.warnings) log(warning);

  await withHost(settings, flags, log, (host) =>
    withQueue({ url: flags.queue, name: flags.queueName }, log, (connection) => {
      const { mode } = hostSettings(settings, flags);
      log(`Serving the queue "${flags.queueName}", ${host.concurrency} at once, in ${mode} mode at most.`);
      return serve(connection, {
        host,
        leaseMs: flags.lease * 1000,
        signal: stop,
        onJob: ({ id }, news) => log(typeof news === "string" ? `${id} ${news}` : outcomeLine(id, news)),
        onError: ({ message }) => log(message),
      });
    }),
  );
  return 0;
}
