import { bundleProduct } from "./bundle.js";
import { progress } from "./progress.js";
import { writeTypes } from "./types.js";

const withTypes = process.argv.includes("--types");
if (withTypes) progress("building the program");
await bundleProduct();
if (withTypes) {
  progress("writing the library's types");
  writeTypes();
}
