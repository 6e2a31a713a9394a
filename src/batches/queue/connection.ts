import type { Redis } from "ioredis";
import { hasCode, JeevesError, messageOf, UsageError } from "../../errors.js";

const LONGEST_RECONNECT_MS = 2000;
const FIRST_ANSWER_MS = 15_000;

export interface QueueAddress {
  url: string;
  name: string;
}

export interface Connection {
  bullmq: typeof import("bullmq");
  redis: Redis;
  name: string;
  /** For BullMQ's classes. */
  options: { connection: Redis; prefix: string };
  /** One of Jeeves's own keys, beside those of the queue. */
  key(...parts: string[]): string;
}

/** Lends out a connection, and closes it afterwards. */
export async function withQueue(
  address: QueueAddress,
  notify: (text: string) => void,
  work: (connection: Connection) => Promise<void>,
): Promise<void> {
  const connection = await connect(address, notify);
  await work(connection)
    .catch(explainRefusal)
    .finally(() => connection.redis.disconnect());
}

/** Fails at once if Redis cannot be reached. From then on, commands wait out any outage, and `notify` is told of it. */
export async function connect({ url, name }: QueueAddress, notify: (text: string) => void): Promise<Connection> {
  if (!/^rediss?:\/\/./.test(url) || !URL.canParse(url)) throw new UsageError("--queue takes redis://host:port.");
  if (!/^[\w.-]+$/.test(name)) throw new UsageError("--queue-name takes letters, digits, dots, _ and -.");
  const [bullmq, { Redis }] = await Promise.all([import("bullmq"), import("ioredis")]).catch(explainMissing);
  const redis = new Redis(url, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: (attempt) => Math.min(attempt * 100, LONGEST_RECONNECT_MS),
  });
  const { host } = new URL(url);
  await firstAnswer(redis).catch((error: unknown) => {
    redis.disconnect();
    throw new JeevesError(
      `Redis at ${host} cannot be used: ${messageOf(error) || error}. Check the URL and the server.`,
    );
  });

  let lost = false;
  redis.on("reconnecting", () => {
    if (!lost) notify(`Lost Redis at ${host}. Waiting for it.`);
    lost = true;
  });
  redis.on("ready", () => {
    if (lost) notify("Redis is back.");
    lost = false;
  });
  const options = { connection: redis, prefix: "jeeves" };
  return { bullmq, redis, name, options, key: (...parts) => [options.prefix, name, ...parts].join(":") };
}

/** Redis says no when it is full, read-only or short of a permission. Other errors pass as they are. */
function explainRefusal(error: unknown): never {
  if (!(error instanceof Error) || error.name !== "ReplyError") throw error;
  const words = error.message.replace(/\.?( script: .*)?$/s, "");
  throw new JeevesError(`Redis refused a command: ${words}. Fix that on the server, and run this again.`);
}

/** A failure comes as an event, and says more than the rejection that follows it. */
function firstAnswer(redis: Redis): Promise<unknown> {
  return new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error("it does not answer")), FIRST_ANSWER_MS).unref();
    redis.on("error", reject);
    redis.connect().then(() => resolve(redis.ping()), reject);
  });
}

function explainMissing(error: unknown): never {
  if (!hasCode(error, "ERR_MODULE_NOT_FOUND")) throw error;
  throw new UsageError(
    "A queue needs two more packages. Install them where Jeeves is: npm install [-g] bullmq ioredis",
  );
}
