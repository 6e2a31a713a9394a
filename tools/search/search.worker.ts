import { messageOf } from "../../src/errors.js";
import { Engine } from "./engine.js";
import type { Reply, Request, SearchProgress } from "./protocol.js";

/** Saving waits for a pause, so that it delays no answer. */
const SAVE_AFTER_MS = 3000;
const PROGRESS_EVERY_MS = 80;

const [root = "", cacheFolder = ""] = process.argv.slice(2);
const engine = new Engine(root, cacheFolder);
let saving: NodeJS.Timeout | undefined;
let reportedAt = 0;

process.on("message", async (request: Request) => {
  clearTimeout(saving);
  try {
    reply({ answer: await engine.search(request, report) });
  } catch (error) {
    reply({ error: messageOf(error) });
  }
  saving = setTimeout(() => engine.save(), SAVE_AFTER_MS).unref();
});
process.on("exit", () => engine.save());

function report(progress: SearchProgress): void {
  if (Date.now() - reportedAt < PROGRESS_EVERY_MS) return;
  reportedAt = Date.now();
  reply({ progress });
}

function reply(message: Reply): void {
  // The only failure is that the parent has gone, and then this process ends by itself.
  process.send?.(message, () => {});
}
