import { execFileSync } from "node:child_process";
import { bundleProduct } from "./bundle.js";
import { progress } from "./progress.js";

const forRelease = process.argv.includes("--types");
if (forRelease) progress("building the program");
await bundleProduct();
if (forRelease) {
  progress("writing the library's types");
  // By its path: given a bare name, npx would download whichever package has it.
  const tsc = ["node_modules/typescript/bin/tsc", "--declaration", "--emitDeclarationOnly", "--outDir", "dist/types"];
  execFileSync(process.execPath, tsc, { stdio: ["ignore", 2, 2] });
}
