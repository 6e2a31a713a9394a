import { once } from "node:events";
import type { Readable } from "node:stream";
import { json } from "node:stream/consumers";
import { ModelError } from "../model.js";

/**
 * Throws when a successful response is not a stream of events. To an SDK, a sign-in page or a gateway's complaint under
 * status 200 looks like a stream that was dropped, and it would be retried with no cause given.
 */
export async function assertEventStream(reply: Readable, type: string | undefined, host: string): Promise<void> {
  if (!/html|json/.test(type ?? "")) return;
  // Some servers give their streams the wrong type, so the first character decides.
  await once(reply, "readable");
  const start: Buffer | null = reply.read();
  if (!start) return;
  reply.unshift(start);
  const first = start.toString().trimStart()[0];
  if (first === "<") {
    reply.destroy();
    throw new ModelError(
      "fatal",
      `${host} answered with a web page. Set base_url to the root of the API, which often ends in /v1.`,
    );
  }
  if (first !== "{") return;
  const { error } = (await json(reply).catch(() => ({}))) as { error?: unknown };
  if (error) throw Object.assign(new Error("The request failed"), { error });
  throw new ModelError("fatal", `${host} does not stream its replies. Check base_url, or turn streaming on there.`);
}
