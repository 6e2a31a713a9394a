import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { terminalTools } from "../../../tools/terminal/index.js";
import { waited } from "../../../tools/terminal/waiting.js";
import { call, harness } from "../../support/agent.js";
import { scratch } from "../../support/scratch.js";
import { terminal } from "./support.js";

const REPOSITORY = `git init -q; git config user.name T; git config user.email t@example.com; git config core.editor vi
git config sequence.editor vi; for n in 1 2 3; do echo $n > $n; git add $n; git commit -qm "m$n"; done`;
const DROP = "'sed -i.bak 1d'";

test.each([
  [`git -c sequence.editor=${DROP} rebase -i HEAD~2`, "m3 m1"],
  [`git -c core.editor=${DROP} rebase -i HEAD~2`, "m3 m1"],
  [`GIT_SEQUENCE_EDITOR=${DROP} git rebase -i HEAD~2`, "m3 m1"],
  [`GIT_EDITOR=${DROP} git rebase -i HEAD~2`, "m3 m1"],
  [`EDITOR=${DROP} git rebase -i HEAD~2`, "m3 m1"],
  ["git -c core.editor='echo new >' commit --amend", "new m2 m1"],
  ["git rebase -i HEAD~2 && git commit --amend", "m3 m2 m1"],
])("git uses the editor that the command gives, and never the user's: %s", async (command, log) => {
  const { run } = terminal();
  await run(REPOSITORY);
  expect(await run(command)).toMatch(/^exit 0/);
  expect(await run("git log --format=%s | xargs")).toBe(`exit 0\n${log}`);
});

test("a command that sleeps and then checks is waiting", async () => {
  expect(await terminal().call({ command: "sleep 0.1; false" })).toMatchObject({ waiting: true, failed: true });
});

test.each([
  ["sleep 5 && curl localhost", 5100, true],
  ["python -c 'import time; time.sleep(2)'", 2100, true],
  ["sleep $DELAY; check", 2000, true],
  ["Start-Sleep -Seconds 5; check", 5000, true],
  ["kubectl wait --for=condition=ready pod/a", 9000, true],
  ["gh pr checks --watch", 9000, true],
  ["grep 'sleep 5' a.sh", 30, false],
  ["sleep 0; npm test", 30, false],
  ["npm test", 9000, false],
])("%s, in %i ms, is waiting: %s", (command, ms, expected) => {
  expect(waited(command, ms)).toBe(expected);
});

async function withKey(command: string, toolSettings = {}) {
  const environment = { PATH: process.env.PATH, OPENAI_API_KEY: "sk-theirs" };
  const files = { "t.sh": 'echo "Error: no API key provided"; exit 1', "a.py": "key = env.OPENAI_API_KEY" };
  const { step } = harness({ tools: terminalTools, environment, toolSettings, files });
  return (await step(call("terminal", { command })))[0].text;
}

test.each(["sh t.sh", "echo $OPENAI_API_KEY"])("the model is told of a key that %s did not get", async (command) => {
  const text = await withKey(command);
  expect(text).toMatch(/OPENAI_API_KEY.*withheld.*tools\.terminal\.pass_env/);
  expect(text).not.toContain("sk-theirs");
});

test.each(["false", "cat a.py", "env"])("but not after %s", async (command) => {
  expect(await withKey(command)).not.toContain("withheld");
});

test("pass_env lets a key through, and must be a list", async () => {
  expect(await withKey("echo $OPENAI_API_KEY", { terminal: { pass_env: ["OPENAI_API_KEY"] } })).toBe(
    "exit 0\nsk-theirs",
  );
  await expect(withKey("true", { terminal: { pass_env: true } })).rejects.toThrow("must be a list");
});

test("a temporary folder that cannot be used is named", async () => {
  const { run } = terminal();
  vi.stubEnv("TMPDIR", join(scratch(), "gone"));
  await expect(run("true").finally(vi.unstubAllEnvs)).rejects.toThrow(/temporary folder .*gone does not exist.*TMPDIR/);
});
