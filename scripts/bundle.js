import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { build } from "rolldown";

/** Packages on the way to the first request. Bundled, they load several times faster. */
const INLINED = ["@anthropic-ai/sdk", "openai", "zod", "commander", "jsonc-parser", "diff", "globby", "picomatch"];

/**
 * Each file costs the start half a millisecond, so what every run needs goes into two: the library with the core tools,
 * and the rest of a headless command. A group takes in whatever its modules import statically.
 */
const START_UP = [
  { name: "library", test: /[\\/]src[\\/]index\.ts$/ },
  { name: "command", test: /[\\/]src[\\/]cli[\\/](headless|heap|commands[\\/]task)\.ts$/ },
];

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const external = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }).filter(
  (name) => !INLINED.includes(name),
);

export function bundleProduct() {
  const faces = { jeeves: "src/cli/main.ts", index: "src/index.ts", flows: "src/flows/index.ts" };
  return bundle(Object.fromEntries(Object.entries(faces).filter(([, path]) => existsSync(path))), "dist");
}

/** Fills `dir`, which must lie inside the checkout to find the packages, with `NAME.js` for each of `entries`. */
export async function bundle(entries, dir) {
  rmSync(dir, { recursive: true, force: true });
  await build({
    input: { ...entries, ...workers() },
    platform: "node",
    external: (id) => external.some((name) => id === name || id.startsWith(`${name}/`)),
    resolve: { mainFields: ["module", "main"] },
    moduleTypes: { ".md": "text" },
    transform: { target: "node20" },
    checks: { ineffectiveDynamicImport: false, pluginTimings: false },
    // V8 reads ASCII faster. Names and lines stay, for stack traces.
    output: {
      dir,
      charset: "ascii",
      comments: { jsdoc: false, annotation: false },
      codeSplitting: { groups: START_UP },
    },
  });
}

/** Each `name.worker.ts` becomes `name.worker.js` beside the other chunks, for a thread or child process to start. */
function workers() {
  const paths = ["src", "tools"].flatMap((root) =>
    readdirSync(root, { recursive: true }).map((path) => `${root}/${path}`),
  );
  return Object.fromEntries(
    paths.filter((path) => path.endsWith(".worker.ts")).map((path) => [basename(path, ".ts"), path]),
  );
}
