// Prints how much room an install takes, and where it goes. It fails above the limit.
// Usage: npm run bench:size [-- NODE_MODULES]. Without a folder, it packs this checkout and installs that.
import { execSync } from "node:child_process";
import { lstatSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const LIMIT_MIB = 200;
const LISTED = 8;

const scratch = mkdtempSync(join(tmpdir(), "jeeves-size-"));
try {
  report(process.argv[2] ?? install());
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

function install() {
  const npm = (words, cwd) => execSync(`npm ${words}`, { cwd, encoding: "utf8" }).trim();
  const tarball = npm(`pack --silent --pack-destination "${scratch}"`);
  writeFileSync(join(scratch, "package.json"), "{}");
  npm(`install --silent --no-audit --no-fund --prefer-offline ./${tarball}`, scratch);
  return join(scratch, "node_modules");
}

function report(folder) {
  const sizes = readdirSync(folder).map((name) => [name, bytesOnDisk(join(folder, name)) / 2 ** 20]);
  const total = sizes.reduce((sum, [, size]) => sum + size, 0);
  const rows = [...sizes.sort((a, b) => b[1] - a[1]).slice(0, LISTED), ["in all", total]];
  for (const [name, size] of rows) console.log(`${size.toFixed(1).padStart(6)} MiB  ${name}`);
  if (total <= LIMIT_MIB) return;
  console.error(`That is over the limit of ${LIMIT_MIB} MiB.`);
  process.exitCode = 1;
}

/** Whole blocks, as du counts them. A disk that compresses reports fewer than the file's length needs. */
function bytesOnDisk(path) {
  const stats = lstatSync(path);
  const inside = stats.isDirectory() ? readdirSync(path).map((name) => bytesOnDisk(join(path, name))) : [];
  return inside.reduce((sum, size) => sum + size, Math.max(stats.blocks * 512, stats.size));
}
