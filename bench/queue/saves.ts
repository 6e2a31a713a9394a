import { randomBytes } from "node:crypto";
import { mapBounded } from "../../src/async/map-bounded.js";
import { connect } from "../../src/batches/queue/connection.js";
import { sharedProgress } from "../../src/batches/queue/shared-state.js";
import { withRig } from "./rig.js";

const JOBS = 20;
const STEPS = 50;
const KILOBYTES = [8, 128, 512];

/** What one step's save costs Redis, by its size. The other parts' jobs are too small to show it. */
export function saves(): Promise<void> {
  return withRig(async (rig) => {
    const connection = await connect({ url: rig.url, name: "saves" }, console.log);
    const jobIds = Array.from({ length: JOBS }, (_, index) => `job-${index}`);
    const rows = [];
    for (const kilobytes of KILOBYTES) {
      const checkpoint = randomBytes(kilobytes * 512).toString("hex");
      const before = await rig.load();
      await mapBounded(jobIds, JOBS, async (jobId) => {
        const store = sharedProgress(connection, { jobId, token: "token", renew: async () => true, lose() {} });
        await store.load();
        for (let step = 0; step < STEPS; step++) await store.save({ checkpoint });
      });
      const cpuMs = ((await rig.load()).cpuMs - before.cpuMs) / (JOBS * STEPS);
      rows.push({ kilobytes, "Redis CPU ms/save": Number(cpuMs.toFixed(2)) });
    }
    connection.redis.disconnect();
    console.table(rows);
  });
}
