import { JeevesError } from "../../errors.js";
import { formatSize } from "../../workspace/text-file.js";
import type { Turnstile } from "../pace.js";
import type { ProgressStore } from "../progress.js";
import type { Connection } from "./connection.js";
import { KEEP_SECONDS } from "./job-data.js";

const LARGEST_SAVE = 64 * 1024 * 1024;

/** Replaces the holder's token, unless another worker has done so since it was read. */
const CLAIM = `
  if (redis.call("HGET", KEYS[1], "holder") or "") ~= ARGV[3] then return 0 end
  redis.call("HSET", KEYS[1], "holder", ARGV[1])
  return redis.call("EXPIRE", KEYS[1], ARGV[2])`;

/** Writes only for the holder, so a worker that was given up for dead can spoil nothing, whenever it wakes. */
const SAVE = `
  if redis.call("HGET", KEYS[1], "holder") ~= ARGV[1] then return 0 end
  redis.call("HSET", KEYS[1], unpack(ARGV, 3))
  return redis.call("EXPIRE", KEYS[1], ARGV[2])`;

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
  /** Extends that lock, and tells whether this worker still had it. */
  renew(): Promise<boolean>;
  /** Called on finding that the job is no longer this worker's. */
  lose(): void;
}

/** Loading a job's progress makes this worker its holder. */
export function sharedProgress({ redis, key }: Connection, { jobId, token, renew, lose }: Lease): ProgressStore {
  const hash = key("progress", jobId);
  const run = (script: string, ...values: string[]) => redis.eval(script, 1, hash, token, KEEP_SECONDS, ...values);
  const lost = (): JeevesError => {
    lose();
    return new JeevesError("The job has passed to another worker.");
  };
  return {
    async load() {
      // The lock is checked between the read and the claim: a worker that stalls there cannot displace its successor.
      for (let claimed = false; !claimed; ) {
        const previous = (await redis.hget(hash, "holder")) ?? "";
        if (!(await renew())) throw lost();
        claimed = (await run(CLAIM, previous)) === 1;
      }
      const { holder: _, ...parts } = await redis.hgetall(hash);
      return parts;
    },
    async save(parts) {
      const values = Object.entries(parts).flat();
      if (values.reduce((size, value) => size + value.length, 0) > LARGEST_SAVE) {
        const advice = "Have git ignore what is generated, or run the task without a queue.";
        throw new JeevesError(`The task's changes come to over ${formatSize(LARGEST_SAVE)}. ${advice}`);
      }
      if (!(await renew()) || !(await run(SAVE, ...values))) throw lost();
    },
  };
}

export function sharedTurnstile({ redis, key }: Connection): Turnstile {
  return {
    book: async (lengthMs) => Number(await redis.eval(BOOK, 2, key("next-request"), key("hold"), lengthMs)),
    hold: async (ms) => Number(await redis.eval(HOLD, 1, key("hold"), Math.ceil(ms))),
  };
}
