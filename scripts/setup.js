// Installs the dependencies when they are missing or older than the lock file, so that a fresh clone just works.
import { execSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { progress } from "./progress.js";

const modified = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);
const stale = modified("package-lock.json") > modified("node_modules/.package-lock.json") + 1000;

if (!existsSync("node_modules/rolldown") || stale) {
  progress("fetching the build tools, which can take a minute");
  // `npm install -g` and `npm pack --dry-run` hand their flags down to this script through the environment.
  const inherited = /^npm_config_(global|location|prefix|omit|dry_run)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));
  execSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", { env, stdio: ["ignore", 2, 2] });
}
