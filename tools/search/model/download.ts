import type { IncomingMessage } from "node:http";
import { join } from "node:path";
import { routeTo } from "../../../src/models/http/transport.js";
import { writePrivateFile } from "../../../src/workspace/atomic-write.js";
import { TOKENIZER, TOKENIZER_CONFIG, WEIGHTS } from "./model-files.js";

const SILENCE_MS = 15_000;
const MAX_REDIRECTS = 5;

export interface Download {
  /** The address under which the model's files lie, with a final slash. */
  from: string;
  folder: string;
  signal: AbortSignal;
  onProgress(done: number, total: number): void;
}

/** Each file appears whole or not at all, and the weights come last, so a folder that has them has the rest. */
export async function downloadModel(download: Download): Promise<void> {
  const quietly = { ...download, onProgress: () => {} };
  if (!(await fetchFile(TOKENIZER, quietly))) throw new Error(`the server has no ${TOKENIZER} for it`);
  await fetchFile(TOKENIZER_CONFIG, quietly);
  for (const name of WEIGHTS) if (await fetchFile(name, download)) return;
  throw new Error("the server has no ONNX weights for it");
}

/** Resolves to whether the server has the file. */
async function fetchFile(name: string, { from, folder, signal, onProgress }: Download): Promise<boolean> {
  const reply = await get(new URL(name, from), signal);
  if (reply.statusCode !== 200) {
    reply.destroy();
    if (reply.statusCode === 404) return false;
    throw new Error(`the server answered ${reply.statusCode}`);
  }
  const chunks: Buffer[] = [];
  let done = 0;
  for await (const chunk of reply) {
    chunks.push(chunk);
    done += chunk.length;
    onProgress(done, Number(reply.headers["content-length"] ?? 0));
  }
  writePrivateFile(join(folder, name), Buffer.concat(chunks));
  return true;
}

async function get(url: URL, signal: AbortSignal, redirects = 0): Promise<IncomingMessage> {
  const { request, agent } = await routeTo(url);
  const reply = await new Promise<IncomingMessage>((resolve, reject) => {
    const outgoing = request(url, { agent, signal, timeout: SILENCE_MS, headers: { connection: "close" } }, resolve);
    outgoing.on("timeout", () => outgoing.destroy(new Error("the server is silent")));
    outgoing.on("error", reject).end();
  });
  const { location } = reply.headers;
  if (!location || reply.statusCode === 200 || redirects === MAX_REDIRECTS) return reply;
  reply.destroy();
  return get(new URL(location, url), signal, redirects + 1);
}
