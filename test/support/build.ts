import { bundleProduct } from "../../scripts/bundle.js";

/** Tests of the command, the workers and the examples run against dist/. */
export default () => bundleProduct();
