// `open` passes its process's variables on to the browser, so it gets a process of its own, without the model's keys.
import open from "open";

/** An opener that is still running by now has become the browser. */
const GRACE_MS = 2000;

const opener = await open(process.argv[2] ?? "");
opener.once("exit", (code) => process.exit(code ?? 1));
setTimeout(() => process.exit(0), GRACE_MS);
