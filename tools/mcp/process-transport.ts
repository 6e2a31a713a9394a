import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { PassThrough } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { type JSONRPCMessage, ReadBuffer, serializeMessage, type Transport } from "@modelcontextprotocol/client";
import type { Program } from "./settings.js";

/** How long a server has to leave of its own accord once its input ends, and its last output has to arrive. */
const GRACE_MS = 300;

/** Ends the process group `$1` when its own input closes, which it does however Jeeves ends. */
const REAPER = `read -r _
kill -TERM "-$1" || exit
for _ in 1 2 3 4 5 6 7 8 9 10; do sleep 0.1; kill -0 "-$1" || exit; done
kill -KILL "-$1"`;

/**
 * The stdio transport for POSIX systems. The SDK's own signals only the process that it started, which is often a
 * wrapper such as npx, and only while Jeeves lives. This one gives the server a process group and ends all of it.
 */
export class ProcessTransport implements Transport {
  onclose?: () => void;
  onerror?: (error: Error) => void;
  onmessage?: (message: JSONRPCMessage) => void;
  readonly stderr = new PassThrough();
  private readonly buffer = new ReadBuffer();
  private server: ChildProcessWithoutNullStreams | undefined;
  private end: (() => Promise<void>) | undefined;
  private ending: Promise<void> | undefined;

  constructor(private readonly program: Program) {}

  async start(): Promise<void> {
    const { command, args, env, cwd } = this.program;
    const server = spawn(command, args, { env, cwd, detached: true });
    if (server.pid === undefined) throw (await once(server, "error"))[0];
    this.server = server;
    this.end = reaperFor(server);
    server.stdin.on("error", (error) => this.onerror?.(error));
    server.stdout.on("data", (chunk: Buffer) => this.receive(chunk));
    server.stderr.pipe(this.stderr);
    server.on("exit", () => void this.close());
  }

  async send(message: JSONRPCMessage): Promise<void> {
    this.server?.stdin.write(serializeMessage(message));
  }

  close(): Promise<void> {
    this.ending ??= Promise.resolve(this.end?.()).finally(() => this.onclose?.());
    return this.ending;
  }

  private receive(chunk: Buffer): void {
    try {
      this.buffer.append(chunk);
    } catch (error) {
      // The message was too large to keep, and whoever waits for it must hear why it will not come.
      this.stderr.push(`\n${String(error)}`);
      void this.close();
    }
    while (this.deliverNext());
  }

  /** Many servers log to their output, so a line that is no message is passed over. */
  private deliverNext(): boolean {
    try {
      const message = this.buffer.readMessage();
      if (message) this.onmessage?.(message);
      return message !== null;
    } catch (error) {
      this.onerror?.(error as Error);
      return true;
    }
  }
}

/** Returns a function that ends the server's group now. If it is never called, the group ends when Jeeves does. */
function reaperFor(server: ChildProcessWithoutNullStreams): () => Promise<void> {
  const reaper = spawn("/bin/sh", ["-c", REAPER, "reaper", String(server.pid)], {
    cwd: "/",
    env: { PATH: `/usr/bin:/bin:${process.env.PATH}` },
    stdio: ["pipe", "ignore", "ignore"],
    detached: true,
  });
  reaper.stdin.on("error", () => {});
  const reaped = once(reaper, "exit").catch(() => server.kill("SIGKILL"));
  const closed = new Promise((resolve) => server.once("close", resolve));
  return async () => {
    server.stdin.end();
    await Promise.race([closed, sleep(GRACE_MS, undefined, { ref: false })]);
    reaper.stdin.end();
    // Where nothing collects orphans, their remains keep the group alive. Once the output closes, the rest can wait.
    await Promise.race([reaped, closed]);
    for (const stream of [server.stdout, server.stderr]) stream.destroy();
  };
}
