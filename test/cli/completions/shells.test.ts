import { spawnSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cli, JEEVES, openTerminal } from "../../support/cli.js";
import { scratch } from "../../support/scratch.js";
import { served } from "../support.js";

const SHELLS = [
  [["bash", "--norc"], 'eval "$(jeeves completion bash)"'],
  [["zsh", "-f"], 'eval "$(jeeves completion zsh)"'],
  [["fish", "--no-config"], "jeeves completion fish | source"],
];
const COMPLETIONS = [
  ["sess", "sessions"],
  ["--max-st", "--max-steps"],
  ["--mode au", "--mode auto-edit"],
  ["--mode=pl", "--mode=plan"],
  ["undo --di", "undo --diff"],
  ["api provider anth", "api provider anthropic"],
  ["batch my-ta", "batch my-tasks.txt"],
];

describe.each(SHELLS)("in %j", (shell, setUp) => {
  test.skipIf(spawnSync(shell[0], ["--version"]).error)("Tab completes commands, flags, values and files", async () => {
    const { cwd, env } = cli({ files: { "my-tasks.txt": "" } });
    const bin = scratch({ jeeves: `#!/bin/sh\nexec "${process.execPath}" "${JEEVES}" "$@"\n` });
    chmodSync(join(bin, "jeeves"), 0o755);
    const terminal = openTerminal(shell, cwd, { ...env, PATH: `${bin}:${env.PATH}` });
    terminal.send(`${setUp}; echo set-"up"`);
    await terminal.waitFor("set-up");
    for (const [typed, completed] of COMPLETIONS) {
      terminal.type(`\x15jeeves ${typed}\tEND`);
      expect(await terminal.waitFor(new RegExp(`jeeves ${typed}.*END`))).toContain(`jeeves ${completed} END`);
    }
  });
});

test("a saved run is offered after --resume, with its title", async () => {
  const jeeves = await served(["Done."]);
  await jeeves.run(["-p", "Fix the sum"]);
  expect((await jeeves.run(["--complete", "--resume", ""])).stdout).toMatch(/^[\w-]+\tFix the sum\n$/);
});

test("every subcommand gives its flags, and does nothing else", async () => {
  const jeeves = cli();
  const names = (await jeeves.run(["--complete", ""])).stdout.match(/^\S+/gm);
  expect(names).toContain("worker");
  for (const name of names) {
    const { code, stdout, stderr } = await jeeves.run(["--complete", name, "--hel"]);
    expect([name, code, stdout.split("\t")[0], stderr]).toEqual([name, 0, "--help", ""]);
  }
});

test("an unknown shell is told which there are", async () => {
  const { code, stderr } = await cli().run(["completion", "csh"]);
  expect([code, stderr]).toEqual([2, expect.stringContaining("bash, zsh, fish")]);
});
