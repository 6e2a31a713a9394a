const FLAGS = "--semi-space-growth-factor=1 --heap-growing-percent=30";
/** A change of flags voids the code cache of Node's own modules, so it waits until the start is over. */
const AFTER_START_MS = 500;

/** Each step leaves a prompt's worth of garbage, and left alone V8 answers that by letting the heap grow. */
export function keepHeapSmall(): void {
  setTimeout(async () => (await import("node:v8")).setFlagsFromString(FLAGS), AFTER_START_MS).unref();
}
