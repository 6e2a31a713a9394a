import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { vi } from "vitest";

/** What .ci/local-servers has installed. */
export const FOLDER = process.env.JEEVES_TEST_LOCAL_SERVERS;
export const CONTEXT = 2048;

export async function startLlama() {
  const port = await freePort();
  const args = ["--model", join(FOLDER, "tiny.gguf"), "--ctx-size", `${CONTEXT}`, "--parallel", "1", "--threads", "2"];
  const address = ["--offline", "--host", "127.0.0.1", "--port", `${port}`];
  const server = await start("llama.cpp/bin/llama-server", [...args, ...address], port, "/health");
  return { ...server, model: "tiny.gguf" };
}

export async function startOllama() {
  const port = await freePort();
  const env = { OLLAMA_HOST: `127.0.0.1:${port}`, OLLAMA_NO_CLOUD: "1", OLLAMA_CONTEXT_LENGTH: `${CONTEXT}` };
  const server = await start("ollama/bin/ollama", ["serve"], port, "/api/version", { ...env, OLLAMA_DEBUG: "1" });
  try {
    writeFileSync(join(server.home, "Modelfile"), `FROM ${join(FOLDER, "tiny.gguf")}\nPARAMETER num_thread 2\n`);
    const options = { cwd: server.home, env: { HOME: server.home, ...env } };
    await promisify(execFile)(join(FOLDER, "ollama/bin/ollama"), ["create", "tiny"], options);
  } catch (error) {
    await server.stop();
    throw error;
  }
  return { ...server, model: "tiny:latest" };
}

async function start(program, args, port, readyPath, env = {}) {
  const home = mkdtempSync(join(tmpdir(), "jeeves-server-"));
  const child = spawn(join(FOLDER, program), args, {
    env: { HOME: home, ...env },
    stdio: ["ignore", "ignore", "pipe"],
    detached: true,
  });
  let log = "";
  child.stderr.on("data", (text) => (log += text));
  const exited = once(child, "exit");
  const origin = `http://127.0.0.1:${port}`;
  // The whole group, because Ollama runs the model in a child.
  const stop = async () => {
    if (child.exitCode === null) process.kill(-child.pid, "SIGKILL");
    await exited;
    rmSync(home, { recursive: true, force: true });
  };
  const ready = async () => {
    if (!(await fetch(origin + readyPath)).ok) throw new Error(`${program} is not ready.`);
  };
  await vi.waitFor(ready, { timeout: 90_000, interval: 200 }).catch(async (error) => {
    await stop();
    throw error;
  });
  return { origin, url: `${origin}/v1`, home, stop, log: () => log };
}

async function freePort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}
