// Builds the product and one benchmark from bench/, then runs the benchmark with the remaining arguments.
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { bundle, options, workers } from "./bundle.js";

const [name] = process.argv.splice(2, 1);
const outdir = `.build/bench-${name}`;
await bundle();
await build({ ...options, entryPoints: { main: `bench/${name}/main.ts`, ...workers() }, outdir });
await import(pathToFileURL(`${outdir}/main.js`).href);
