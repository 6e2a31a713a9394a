import { readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, resolve } from "node:path";
import { build } from "rolldown";
import { ASSET_PACKAGES, copyAssets } from "./assets.js";
import { leanSdks } from "./lean-sdks.js";
import { licences } from "./licences.js";
import { precompile } from "./precompile.js";

/**
 * A development dependency is bundled, and any other is loaded from the install. These are the exception: they are on
 * the way to the first request, and load several times faster from the bundle. They are installed too, because
 * programs that use the library import them.
 */
const INLINED = ["@anthropic-ai/sdk", "openai", "zod", "globby"];

/**
 * Each file costs the start half a millisecond, so what every run needs goes into two: the library with the core tools,
 * and the rest of a headless command. A group takes in whatever its modules import statically. `directories` stands
 * apart because the launcher needs it before the others are compiled.
 */
const START_UP = [
  { name: "directories", test: /[\\/]src[\\/]settings[\\/]directories\.ts$/ },
  {
    name: "library",
    test: /[\\/]tools[\\/]index\.ts$|[\\/]src[\\/](agent[\\/]jeeves|models[\\/]http[\\/](transport|body-encoder|key-headers))\.ts$|[\\/]tslib\.mjs$/,
  },
  { name: "command", test: /[\\/]src[\\/](cli[\\/]main|models[\\/]servers[\\/]inspect)\.ts$/ },
];

/** What a start compiles: those two, and the SDK that it needs. */
const PRECOMPILED = [...START_UP.slice(1).map(({ test }) => test), /[\\/]wires[\\/](chat|messages)[\\/]client\.ts$/];

/** The bundler follows `require`, and not `createRequire`. Either way, the package runs only when the call does. */
const lazyHighlighter = {
  name: "lazy-highlighter",
  transform: {
    filter: { id: /[\\/]src[\\/]cli[\\/]tui[\\/]highlight\.ts$/ },
    handler: (code) => code.replace("createRequire(import.meta.url)(", "require("),
  },
};

/** Commander wants node:child_process only for subcommands that are programs, and Jeeves has none. */
const lazyChildProcess = {
  name: "lazy-child-process",
  transform: {
    filter: { id: /[\\/]commander[\\/]lib[\\/]command\.js$/ },
    handler: (code) =>
      code.replace(/^const childProcess = .*$/m, "").replaceAll("childProcess.", 'require("node:child_process").'),
  },
};

const packedRuntime = {
  name: "packed-runtime",
  resolveId: {
    filter: { id: /^\.\/binding$/ },
    handler: (_, importer) =>
      importer?.includes("onnxruntime-node") ? resolve("tools/search/model/onnx-binding.ts") : null,
  },
};

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const installed = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });

function isExternal(id, importer) {
  const name = /^(@[^/]+\/)?[^/]+/.exec(id)?.[0];
  // The parts of zod that the protocols' SDKs use would otherwise join the chunk that every start loads.
  if (name === "zod" && importer?.includes("node_modules")) return true;
  // linkedom tries this one, and does without.
  return name === "canvas" || (installed.includes(name) && !INLINED.includes(name));
}

export function bundleProduct() {
  return bundle({ jeeves: "src/cli/launch.ts", index: "src/index.ts", flows: "src/flows/index.ts" }, "dist");
}

/** Fills `dir`, which must lie inside the checkout to find the packages, with `NAME.js` for each of `entries`. */
export async function bundle(entries, dir) {
  rmSync(dir, { recursive: true, force: true });
  await build({
    input: { ...entries, ...workers() },
    platform: "node",
    plugins: [
      ...leanSdks,
      lazyHighlighter,
      lazyChildProcess,
      packedRuntime,
      precompile(PRECOMPILED),
      licences(ASSET_PACKAGES),
    ],
    external: isExternal,
    resolve: { mainFields: ["module", "main"] },
    moduleTypes: { ".md": "text" },
    treeshake: { moduleSideEffects: [{ test: /[\\/]pi-tui[\\/]/, sideEffects: false }] },
    transform: { target: "node20" },
    checks: { eval: false, ineffectiveDynamicImport: false, pluginTimings: false },
    // V8 reads ASCII faster. Names and lines stay, for stack traces.
    output: {
      dir,
      charset: "ascii",
      comments: { jsdoc: false, annotation: false },
      codeSplitting: { groups: START_UP },
    },
  });
  await copyAssets(dir);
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
