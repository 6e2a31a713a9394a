import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { UsageError } from "../../src/errors.js";
import { openSandbox, requireSandbox } from "../../src/permissions/sandbox.js";
import { canConfine } from "../support/sandbox.js";
import { scratch } from "../support/scratch.js";

describe.skipIf(!canConfine)("where programs can be confined", () => {
  async function confined(root: string) {
    const sandbox = await openSandbox(root);
    onTestFinished(sandbox.close);
    const run = (script: string, ...words: string[]) => {
      const { program, args } = sandbox.wrap("sh", ["-c", script, "sh", ...words]);
      return spawnSync(program, args, { cwd: root, encoding: "utf8" });
    };
    return { sandbox, run };
  }

  test("writes reach the project and the private folder, and nothing else", async () => {
    const [root, outside] = [scratch({ ".git/config": "kept" }), scratch()];
    const { sandbox, run } = await confined(root);
    expect(run('echo a > made && echo b > "$TMPDIR/made"').status).toBe(0);
    expect(run('echo a > "$1/made"', outside).status).not.toBe(0);
    expect(run("echo a > .git/config").status).not.toBe(0);
    expect(readdirSync(root).sort()).toEqual([".git", "made"]);
    expect(readdirSync(outside)).toEqual([]);
    expect(readFileSync(join(sandbox.temp, "made"), "utf8")).toBe("b\n");
    sandbox.close();
    expect(existsSync(sandbox.temp)).toBe(false);
  });

  test("the project's own programs take no part in setting it up", async () => {
    const root = scratch({ "bin/bwrap": "#!/bin/sh\necho impostor\n", "bin/bash": "#!/bin/sh\necho impostor\n" });
    for (const name of ["bwrap", "bash"]) chmodSync(join(root, "bin", name), 0o755);
    vi.stubEnv("PATH", `${root}/bin:${process.env.PATH}`);
    onTestFinished(() => void vi.unstubAllEnvs());
    expect((await confined(root)).run("echo real").stdout).toBe("real\n");
  });

  test("arguments and the exit code pass through unchanged", async () => {
    const { run } = await confined(join(scratch({ "it's a $project!/file": "" }), "it's a $project!"));
    const word = 'it\'s "$HOME" `id` !\n\\';
    expect(run('printf %s "$1"; exit 7', word)).toMatchObject({ stdout: word, status: 7 });
  });
});

test.skipIf(process.platform !== "linux")("without its programs, the sandbox refuses and names them", async () => {
  vi.stubEnv("PATH", scratch());
  onTestFinished(() => void vi.unstubAllEnvs());
  const refusal = requireSandbox(scratch());
  await expect(refusal).rejects.toThrow(UsageError);
  await expect(refusal).rejects.toThrow("apt install bubblewrap");
});
