import { JeevesError } from "../../errors.js";
import { formatSize } from "../../workspace/text-file.js";
import type { Turnstile } from "../pace.js";
import type { ProgressStore } from "../progress.js";
import type { Connection } from "./connection.js";
import { KEEP_SECONDS } from "./job-data.js";

const LARGEST_SAVE = 64 * 1024 * 1024;

/** Writes only while the job's lock is the writer's, so a worker that was given up for dead can spoil nothing. */
const SAVE = `
  if redis.call("GET", KEYS[1]) ~= ARGV[1] then return 0 end
  redis.call("HSET", KEYS[2], unpack(ARGV, 3))
  return redis.call("EXPIRE", KEYS[2], ARGV[2])`;

/** Goes by Redis's clock, since the workers' may differ. */
const BOOK = `
  local time = redis.call("TIME")
  local now = time[1] * 1000 + time[2] / 1000
  local start = math.max(tonumber(redis.call("GET", KEYS[1]) or 0), now + math.max(redis.call("PTTL", KEYS[2]), 0))
  local free = start + ARGV[1]
  if free > now then redis.call("SET", KEYS[1], string.format("%.3f", free), "PX", math.ceil(free - now)) end
  return math.ceil(start - now)`;

const HOLD = `
  local left = math.max(redis.call("PTTL", KEYS[1]), 0)
  if tonumber(ARGV[1]) <= left then return left end
  redis.call("SET", KEYS[1], "", "PX", ARGV[1])
  return ARGV[1]`;

export interface Lease {
  jobId: string;
  /** BullMQ's token for the job's lock. */
  token: string;
  /** Called when a save finds that the job is no longer this worker's. */
  lose(): void;
}

export function sharedProgress({ redis, key }: Connection, { jobId, token, lose }: Lease): ProgressStore {
  return {
    load: () => redis.hgetall(key("progress", jobId)),
    async save(parts) {
      const values = Object.entries(parts).flat();
      if (values.reduce((size, value) => size + value.length, 0) > LARGEST_SAVE) {
        const advice = "Have git ignore what is generated, or run the task without a queue.";
        throw new JeevesError(`The task's changes come to over ${formatSize(LARGEST_SAVE)}. ${advice}`);
      }
      if (await redis.eval(SAVE, 2, key(jobId, "lock"), key("progress", jobId), token, KEEP_SECONDS, ...values)) return;
      lose();
      throw new JeevesError("The job has passed to another worker.");
    },
  };
}

export function sharedTurnstile({ redis, key }: Connection): Turnstile {
  return {
    book: async (lengthMs) => Number(await redis.eval(BOOK, 2, key("next-request"), key("hold"), lengthMs)),
    hold: async (ms) => Number(await redis.eval(HOLD, 1, key("hold"), Math.ceil(ms))),
  };
}
