import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, resolve } from "node:path";
import { build } from "rolldown";
import { licences } from "./licences.js";

/** Packages on the way to the first request. Bundled, they load several times faster. */
const INLINED = [
  "@anthropic-ai/sdk",
  "openai",
  "zod",
  "commander",
  "jsonc-parser",
  "diff",
  "globby",
  "picomatch",
  "yaml",
];

/**
 * Each file costs the start half a millisecond, so what every run needs goes into two: the library with the core tools,
 * and the rest of a headless command. A group takes in whatever its modules import statically. `directories` stands
 * apart because the launcher needs it before the others are compiled.
 */
const START_UP = [
  { name: "directories", test: /[\\/]src[\\/]settings[\\/]directories\.ts$/ },
  { name: "library", test: /[\\/]src[\\/](index|models[\\/]http[\\/](transport|body-encoder))\.ts$|[\\/]tslib\.mjs$/ },
  { name: "command", test: /[\\/]src[\\/]cli[\\/]main\.ts$/ },
];

/** Why the SDKs get another `Headers` is told in that file. */
const lightHeaders = {
  name: "light-headers",
  transform: {
    filter: {
      id: /[\\/]node_modules[\\/](openai|@anthropic-ai[\\/]sdk)[\\/].*\.mjs$/,
      code: /\b(new|instanceof) Headers\b/,
    },
    handler: (code) =>
      `import { LightHeaders as Headers } from ${JSON.stringify(resolve("src/models/http/light-headers.ts"))};${code}`,
  },
};

/**
 * pi-tui declares Node 22, so it is no dependency of the install. The parts in use run on Node 20: they are bundled,
 * from a pinned version that the screen's tests cover. It looks for its small native helpers beside its code.
 */
const TUI = "node_modules/@earendil-works/pi-tui";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const external = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }).filter(
  (name) => !INLINED.includes(name),
);

export function bundleProduct() {
  return bundle({ jeeves: "src/cli/launch.ts", index: "src/index.ts", flows: "src/flows/index.ts" }, "dist");
}

/** Fills `dir`, which must lie inside the checkout to find the packages, with `NAME.js` for each of `entries`. */
export async function bundle(entries, dir) {
  rmSync(dir, { recursive: true, force: true });
  await build({
    input: { ...entries, ...workers() },
    platform: "node",
    plugins: [lightHeaders, licences],
    external: (id) => external.some((name) => id === name || id.startsWith(`${name}/`)),
    resolve: { mainFields: ["module", "main"] },
    moduleTypes: { ".md": "text" },
    treeshake: { moduleSideEffects: [{ test: /[\\/]pi-tui[\\/]/, sideEffects: false }] },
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
  for (const platform of ["darwin", "linux", "win32"]) {
    cpSync(`${TUI}/native/${platform}/prebuilds`, `${dir}/native/${platform}/prebuilds`, { recursive: true });
  }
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
