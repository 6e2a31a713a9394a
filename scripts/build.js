import { execSync } from "node:child_process";
import { bundleProduct } from "./bundle.js";

await bundleProduct();
if (process.argv.includes("--types")) {
  execSync("npx tsc --declaration --emitDeclarationOnly --outDir dist/types", { stdio: ["ignore", 2, 2] });
}
