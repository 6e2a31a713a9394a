import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";

/** Packages on the way to the first request. Bundled, they load several times faster. */
const INLINED = ["@anthropic-ai/sdk", "openai", "zod", "commander", "jsonc-parser", "diff", "globby", "picomatch"];

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const packages = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });

export const options = {
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  loader: { ".md": "text" },
  external: packages.filter((name) => !INLINED.includes(name)),
  // Bundled CommonJS packages call `require` for Node's own modules.
  banner: {
    js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
  },
  logLevel: "warning",
};

/** Each `name.worker.ts` becomes `name.worker.js` beside the other chunks, for a thread or child process to start. */
export function workers() {
  const paths = ["src", "tools"].flatMap((root) =>
    readdirSync(root, { recursive: true }).map((path) => `${root}/${path}`),
  );
  return Object.fromEntries(
    paths.filter((path) => path.endsWith(".worker.ts")).map((path) => [basename(path, ".ts"), path]),
  );
}

export async function bundle(outdir = "dist") {
  const faces = { jeeves: "src/cli/main.ts", index: "src/index.ts", flows: "src/flows/index.ts" };
  const present = Object.fromEntries(Object.entries(faces).filter(([, path]) => existsSync(path)));
  rmSync(outdir, { recursive: true, force: true });
  await build({ ...options, entryPoints: { ...present, ...workers() }, outdir });
}
