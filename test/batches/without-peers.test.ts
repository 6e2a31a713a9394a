import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/scratch.js";
import { batch } from "./support.js";

test("without BullMQ and ioredis, a batch loads and only --queue asks for them", async () => {
  const install = scratch({ "package.json": '{"type":"module"}' });
  cpSync("dist", join(install, "dist"), { recursive: true });
  mkdirSync(join(install, "node_modules"));
  for (const name of readdirSync("node_modules").filter((name) => name !== "bullmq" && name !== "ioredis")) {
    symlinkSync(resolve("node_modules", name), join(install, "node_modules", name));
  }
  const { jeeves, file } = await batch(["a"]);
  const run = (...args: string[]) =>
    spawnSync(process.execPath, [join(install, "dist/jeeves.js"), "batch", file, ...args], {
      env: jeeves.env,
      encoding: "utf8",
    });
  expect(run("--help").status).toBe(0);
  expect(run("--queue", "redis://127.0.0.1:1")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("bullmq ioredis"),
  });
});
