// What undo costs. Usage: npm run bench:undo -- [folder in which an earlier release is installed] [rounds]
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { compareWithRelease } from "./compare.js";
import { measureOverhead } from "./overhead.js";

const [installation, rounds = "3"] = process.argv.slice(2);
if (!/^[1-9]\d*$/.test(rounds)) throw new Error("Give the number of rounds as a whole number from 1.");

const folder = realpathSync(mkdtempSync(join(tmpdir(), "jeeves-bench-")));
try {
  console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}`);
  if (installation) await compareWithRelease(installation, Number(rounds), folder);
  else await measureOverhead(folder);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
