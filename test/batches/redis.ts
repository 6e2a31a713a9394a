import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { Redis } from "ioredis";
import { test as anyTest, onTestFinished } from "vitest";

export const REDIS_URL = process.env.JEEVES_TEST_REDIS_URL ?? "";

const WHY = "Set JEEVES_TEST_REDIS_URL to a Redis that tests may use, or run .ci/run.";

/** A test that needs Redis. Without one it is skipped with a note, except in CI, where it fails. */
export function test(name: string, body: () => Promise<void>) {
  anyTest(name, { timeout: 120_000 }, ({ skip }) => {
    if (!REDIS_URL && process.env.CI === "true") throw new Error(WHY);
    skip(!REDIS_URL, WHY);
    return body();
  });
}

if (!REDIS_URL) process.stderr.write(`The queue's tests need Redis. ${WHY}\n`);

/** A queue of the test's own. Its keys go when the test ends. */
export function scratchQueue() {
  const name = `test-${randomUUID()}`;
  const redis = new Redis(REDIS_URL);
  const keys = () => redis.keys(`jeeves:${name}:*`);
  const wipe = async () => redis.del("jeeves:none", ...(await keys()));
  onTestFinished(() => wipe().then(() => redis.disconnect()));
  return { name, redis, keys, wipe };
}

/** A way to Redis that the test can cut and fix. */
export async function wire() {
  const url = new URL(REDIS_URL);
  const target = { host: url.hostname, port: Number(url.port || 6379) };
  const sockets = new Set<Socket>();
  const server = createServer((near) => {
    const far = connect(target);
    for (const socket of [near, far]) sockets.add(socket.on("error", () => {}));
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  url.host = `127.0.0.1:${port}`;
  const cut = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(cut);
  return { url: url.href, cut, fix: () => once(server.listen(port, "127.0.0.1"), "listening") };
}
