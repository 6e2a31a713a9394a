import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { SUBCOMMANDS } from "../../src/cli/commands/index.js";
import { SLASH_COMMANDS } from "../../src/cli/slash/index.js";
import { cli } from "../support/cli.js";
import { served } from "./support.js";

const STACK = /^\s+at /m;

test("--version prints the package's version", async () => {
  expect(await cli().run(["--version"])).toEqual({ code: 0, stdout: `${manifest.version}\n`, stderr: "" });
});

test("--help names every command and the exit codes", async () => {
  const { code, stdout } = await cli().run(["--help"]);
  expect(code).toBe(0);
  for (const { name } of SUBCOMMANDS) expect(stdout).toContain(`jeeves ${name} `);
  expect(stdout).toContain("130 interrupted");
});

test.each(SUBCOMMANDS.map(({ name }) => name))("jeeves %s has its own help", async (name) => {
  const { code, stdout } = await cli().run([name, "--help"]);
  expect(code).toBe(0);
  expect(stdout).toContain(`Usage: jeeves ${name}`);
});

test.each([
  [["--max-step", "3"], "Did you mean --max-steps?"],
  [["--mode", "wild"], "--mode must be one of default, auto-edit, plan, yolo"],
  [["--profile", "huge"], "--profile must be one of"],
  [["--budget", "lots"], "--budget must be a whole number"],
  [["--max-steps", "0"], "--max-steps must be a whole number, 1 or more"],
  [["--max-cost", "-1"], "--max-cost must be a number of dollars"],
  [["--max-cost", ""], "--max-cost needs a value"],
  [["--base-url", "localhost"], "--base-url must be a URL"],
  [["--allow", "terminal("], "is not a permission rule"],
  [["--continue", "--resume", "x"], "cannot be used with"],
  [["--continue"], "no saved run"],
  [["--resume", "nothing"], "jeeves sessions"],
  [["--resume", ""], "--resume needs"],
  [["--model"], "argument missing"],
])("%j exits 2 with the fix, and sends nothing", async (flags, message) => {
  const jeeves = await served([]);
  const { code, stdout, stderr } = await jeeves.run(["-p", "task", ...flags]);
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(STACK);
  expect(jeeves.server.requests).toEqual([]);
});

test("a task that starts with a command's name is refused, with the fix", async () => {
  const { code, stderr } = await cli().run(["undo", "the", "rename"]);
  expect(code).toBe(2);
  expect(stderr).toContain("put it in quotes");
});

test("the manual names every command and flag", async () => {
  const manual = readFileSync("docs/cli.md", "utf8") + readFileSync("docs/interactive.md", "utf8");
  const flags = (await cli().run(["help"])).stdout.match(/--[a-z-]+/g);
  const commands = [
    ...SUBCOMMANDS.map(({ name }) => `jeeves ${name}`),
    ...SLASH_COMMANDS.map(({ name }) => `/${name}`),
  ];
  expect([...flags, ...commands].filter((name) => !manual.includes(`\`${name}`))).toEqual([]);
});

test("headless with no task exits 2", async () => {
  const { code, stderr } = await (await served([])).run(["-p"], " \n");
  expect(code).toBe(2);
  expect(stderr).toContain("There is no task");
});

test("headless with no key exits 2 and names what to set, and a project's .env is not read", async () => {
  const { code, stderr } = await cli({ files: { ".env": "API_KEY=sk-ant-0123456789\n" } }).run(["-p", "task"]);
  expect(code).toBe(2);
  expect(stderr).toContain("ANTHROPIC_API_KEY");
  expect(stderr).not.toMatch(STACK);
});

test("settings with a syntax error exit 2 and name the file", async () => {
  const jeeves = await served([]);
  writeFileSync(jeeves.configPath, '{\n  "model": oops\n}');
  const { code, stderr } = await jeeves.run(["-p", "task"]);
  expect(code).toBe(2);
  expect(stderr).toContain(jeeves.configPath);
  expect(stderr).not.toMatch(STACK);
});

test("an unknown setting is a warning, and an invalid one stops the run", async () => {
  const warned = await (await served(["Done."], { config: { modell: "x" } })).run(["-p", "task"]);
  expect(warned.code).toBe(0);
  expect(warned.stderr).toContain("Did you mean model?");
  expect((await (await served([], { config: { mode: "paln" } })).run(["-p", "task"])).code).toBe(2);
});

test("the demo needs no key, says that it is scripted, shows the test fail and pass, and leaves nothing", async () => {
  const jeeves = cli();
  const { code, stdout } = await cli({ env: { TMPDIR: jeeves.cwd } }).run(["demo"]);
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /scripted[\s\S]*FAIL {2}median\(10, 9, 2\)[\s\S]*\+ .*a - b[\s\S]*pass {2}median\(10, 9, 2\)[\s\S]*Fixed/,
  );
  expect(readdirSync(jeeves.cwd)).toEqual([]);
});
