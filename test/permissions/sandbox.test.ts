import { execSync, spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { UsageError } from "../../src/errors.js";
import { Permissions } from "../../src/permissions/decisions/permissions.js";
import { openSandbox, requireSandbox } from "../../src/permissions/sandbox/sandbox.js";
import { Workspace } from "../../src/workspace/workspace.js";
import { builtInTools } from "../../tools/index.js";
import { call, harness } from "../support/agent.js";
import { canConfine } from "../support/sandbox.js";
import { scratch } from "../support/scratch.js";

describe.skipIf(!canConfine)("where programs can be confined", () => {
  async function confined(root: string, disallowed: string[] = []) {
    const sandbox = await openSandbox(root, new Permissions({ mode: "yolo", disallowed }, new Workspace(root)));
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

  test("no hook can be planted in the project's repository, or in one inside it", async () => {
    const heads = [".git", ".git/modules/lib/a", "vendor/b/.git"].map((name) => [`${name}/HEAD`, ""]);
    const root = scratch({ ...Object.fromEntries(heads), "lib/a/.git": "gitdir: x", ".husky/pre-commit": "" });
    const { run } = await confined(root);
    const scripts = [
      "mkdir -p .git/hooks && echo x > .git/hooks/pre-commit",
      "rmdir .git/hooks",
      "mv .git old",
      "mkdir -p .git/modules/lib/a/hooks && echo x > .git/modules/lib/a/hooks/pre-commit",
      "mkdir -p vendor/b/.git/hooks && echo x > vendor/b/.git/hooks/pre-commit",
      "echo x > lib/a/.git",
      "echo x > .husky/pre-commit",
    ];
    expect(scripts.filter((script) => run(script).status === 0)).toEqual([]);
    expect(run("echo x > .git/index").status).toBe(0);
  });

  test("the folder that core.hooksPath names cannot be changed", async () => {
    const root = scratch({ "scripts/hooks/pre-commit": "" });
    execSync("git init -q && git config core.hooksPath scripts/hooks", { cwd: root });
    const { run } = await confined(root);
    expect(run("echo x > scripts/hooks/pre-push").status).not.toBe(0);
    expect(run("echo x > scripts/build").status).toBe(0);
  });

  test("a ban on reading holds for any program, in the project and outside it", async () => {
    const names = [".env", "app/[id]/.env", "vault/deep/key", "open.txt"];
    const root = scratch(Object.fromEntries(names.map((name) => [name, `text of ${name}\n`])));
    const outside = scratch({ "keys/a": "text of a\n", "b.pem": "text of b\n", "c.txt": "text of c\n" });
    const { run } = await confined(root, [
      "Read(.env)",
      "read(vault/**)",
      `read(${outside}/keys)`,
      `read(${outside}/*.pem)`,
    ]);
    const { stdout } = run('ln .env hard; mv app moved; cat .env */*/.env hard; grep -rh text . "$1"', outside);
    expect(stdout).toBe("text of open.txt\ntext of c\n");
  });

  test("a ban on writing holds for any program, and for a file that appears later", async () => {
    const root = scratch({ "yarn.lock": "kept", "pkg/[id]/a.lock": "kept", "gen/a": "kept" });
    const { run, sandbox } = await confined(root, ["write(*.lock)", "write(gen/**)"]);
    writeFileSync(join(root, "late.lock"), "kept");
    await sandbox.refresh();
    const scripts = [
      "echo > yarn.lock",
      "rm yarn.lock",
      "echo > late.lock",
      "rm -r pkg",
      "mv pkg old",
      "echo > gen/new",
    ];
    expect(scripts.filter((script) => run(script).status === 0)).toEqual([]);
    expect(run("echo > other && cat yarn.lock pkg/*/a.lock").stdout).toBe("keptkept");
  });

  test("the terminal's scripts cannot read what is banned", async () => {
    const cwd = scratch({ ".env": "hunter2", "show.sh": "cat .env; echo ended" });
    const permissions = { mode: "yolo", disallowed: ["read(.env)"] };
    const { step, prompt } = harness({
      cwd,
      tools: builtInTools,
      permissions,
      toolSettings: { terminal: { sandbox: true } },
    });
    expect((await step(call("terminal", { command: "sh show.sh" })))[0].text).toContain("ended");
    expect(await prompt()).not.toContain("hunter2");
  });

  test("bans on more files than it can protect stop it, with the way out", async () => {
    const root = scratch(Object.fromEntries(Array.from({ length: 401 }, (_, index) => [`${index}.lock`, ""])));
    await expect(confined(root, ["write(*.lock)"])).rejects.toThrow("Ban whole folders");
  });

  test.skipIf(process.platform !== "linux")("it needs no `which` on the PATH", async () => {
    const bin = scratch();
    for (const name of ["bash", "bwrap", "sh"]) {
      symlinkSync(spawnSync("sh", ["-c", `command -v ${name}`], { encoding: "utf8" }).stdout.trim(), join(bin, name));
    }
    vi.stubEnv("PATH", bin);
    onTestFinished(() => void vi.unstubAllEnvs());
    expect((await confined(scratch())).run("echo works").stdout).toBe("works\n");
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
