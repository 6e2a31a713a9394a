// Batches on a real Redis, all on loopback. Needs git and redis-server.
// Usage: npm run bench:queue -- [chaos] [throughput] [saves]
import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import { chaos } from "./chaos.js";
import { saves } from "./saves.js";
import { throughput } from "./throughput.js";

const PARTS: Record<string, () => Promise<void>> = { chaos, throughput, saves };
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`There is no part named ${unknown}. Choose from ${Object.keys(PARTS).join(", ")}.`);

const redis = /v=(\S+)/.exec(execFileSync("redis-server", ["--version"], { encoding: "utf8" }))?.[1];
console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}, Redis ${redis}`);
for (const [name, part] of Object.entries(PARTS)) {
  if (asked.length > 0 && !asked.includes(name)) continue;
  console.log(`\n${name}`);
  await part();
}
