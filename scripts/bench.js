// Builds the product and one benchmark from bench/, then runs the benchmark with the remaining arguments.
import { pathToFileURL } from "node:url";
import { bundle, bundleProduct } from "./bundle.js";

const [name] = process.argv.splice(2, 1);
const outdir = `.build/bench-${name}`;
await bundleProduct();
await bundle({ main: `bench/${name}/main.ts` }, outdir);
await import(pathToFileURL(`${outdir}/main.js`).href);
