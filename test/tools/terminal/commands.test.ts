import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Workspace } from "../../../src/workspace/workspace.js";
import { canConfine } from "../../support/sandbox.js";
import { scratch } from "../../support/scratch.js";
import { terminal } from "./support.js";

describe.each([
  ["bash", {}],
  ["sh", { environment: { PATH: "/nowhere", INHERITED: "yes" } }],
])("in %s", (_, overrides) => {
  test("the outcome comes first, and a non-zero exit fails", async () => {
    const { call } = terminal(overrides);
    expect(await call({ command: "echo hi" })).toEqual({ text: "exit 0\nhi", failed: false, details: { exitCode: 0 } });
    expect(await call({ command: "echo no >&2; exit 3" })).toEqual({
      text: "exit 3\nno",
      failed: true,
      details: { exitCode: 3 },
    });
  });

  test("the directory and variables carry over, unset ones included", async () => {
    const { run, root, status } = terminal(overrides);
    await run(`cd sub; export A='it'"'"'s\n$two'; unset INHERITED`);
    expect(await run('echo "$PWD|$A|$INHERITED|$#"')).toBe(`exit 0\n${root}/sub|it's\n$two||0`);
    expect(status()).toContain("Directory: sub");
    await run("cd -");
    expect(status()).not.toContain("Directory");
  });

  test.each([
    "exit 4",
    "set -eu; false; echo unreachable",
    "set -a; trap 'echo bye' EXIT",
    "exec >/dev/null 2>&1 </dev/null",
    "exec 3>&1 4>&1; set -C; IFS=x; PATH=",
  ])("what came before `%s` is kept, and the next command is unharmed", async (ending) => {
    const { run, root } = terminal(overrides);
    await run(`cd sub; export A=1\n${ending}`);
    expect(await run('false; echo "$PWD $A$NONE"')).toBe(`exit 0\n${root}/sub 1`);
  });

  test.each(["exec /bin/echo replaced", "kill -9 $$", "kill -9 0", "echo 'unclosed", "if then fi ("])(
    "the state from earlier commands survives `%s`",
    async (command) => {
      const { run, root } = terminal(overrides);
      await run("cd sub; export A=1");
      expect(await run(command)).toMatch(/^exit \d+/);
      expect(await run('echo "$PWD $A"')).toBe(`exit 0\n${root}/sub 1`);
    },
  );
});

test("a command reaches the shell byte for byte, however long", async () => {
  const { run, root } = terminal();
  const text = `\ttab !! !$ 'a' "b" \\ $HOME \`id\` é🙂 \x03\x04\r\n${"x".repeat(1_000_000)}\n`;
  expect(await run(`cat > out <<'END'\n${text}END`)).toBe("exit 0");
  expect(readFileSync(join(root, "out"), "utf8")).toBe(text);
});

test("bash also keeps functions, arrays and plain variables", async () => {
  const { run } = terminal();
  await run('plain=1; list=(a "b c"); greet() { echo "hi $1"; }');
  await run("true");
  // biome-ignore lint/suspicious/noTemplateCurlyInString: shell syntax
  expect(await run('greet "$plain ${list[1]}"')).toBe("exit 0\nhi 1 b c");
});

test("errors and traces show only the command's own lines", async () => {
  const { run } = terminal();
  expect(await run("true\nno-such-program")).toMatch(
    /^exit 127\nbash: (line \d: )?no-such-program: command not found$/,
  );
  expect(await run("set -x; echo a")).toMatch(/^exit 0\n\++ echo a\na$/);
});

test("the end of a quick command's output is never lost", async () => {
  const { run } = terminal();
  for (let round = 0; round < 60; round++) expect(await run("seq 1000; printf end")).toMatch(/\n1000\nend$/);
});

test("output that imitates the end marker stays text", async () => {
  const { run } = terminal();
  expect(await run(String.raw`printf '\036%s000\n' 1234567890123456789012345678; echo after; exit 5`)).toBe(
    "exit 5\n1234567890123456789012345678000\nafter",
  );
});

test("commands have a terminal, but no pager or editor opens", async () => {
  const environment = { PATH: process.env.PATH ?? "", HOME: scratch(), PAGER: "less", GIT_EDITOR: "vi", EDITOR: "vi" };
  const { run } = terminal({ environment });
  expect(await run("test -t 0 && test -t 1 && echo tty > /dev/tty")).toBe("exit 0\ntty");
  await run("git init -q; git config user.name a; git config user.email a@example.com; seq 200 > f; git add f");
  expect(await run("git commit")).toMatch(/^exit 1\n.*empty commit message/s);
  expect(await run("git diff --cached")).toMatch(/^exit 0\n.*\+200$/s);
});

test("approval is asked for the real directory", async () => {
  const { run, tool, context } = terminal();
  const outside = scratch();
  await run(`ln -s ${outside} link; cd link`);
  expect(tool.access({ command: "ls" }, context)).toEqual([{ kind: "command", command: "ls", cwd: outside }]);
});

test("the user's CDPATH does not lead cd out of the project", async () => {
  const { run } = terminal({ environment: { PATH: process.env.PATH ?? "", CDPATH: scratch({ "other/file": "" }) } });
  expect(await run("cd other")).toMatch(/^exit 1/);
});

test("a command meant for a deleted directory runs nowhere else", async () => {
  const { run, root } = terminal();
  await run("cd sub; rm -r ../sub");
  await expect(run("rm -f *")).rejects.toThrow("no longer exists");
  expect(await run("pwd")).toBe(`exit 0\n${root}`);
});

test("a snapshot has the directory and no variable, and a restore says that jobs are gone", async () => {
  const first = terminal();
  await first.run("cd sub; export TOKEN=hush");
  await first.start("echo ready; sleep 600");
  const saved = { root: first.root, cwd: join(first.root, "sub"), lastId: 1 };
  expect(first.tool.snapshot()).toEqual(saved);
  const second = terminal({ workspace: first.context.workspace });
  second.tool.restore(saved);
  expect(second.status()).toMatch(/^Directory: sub\n.*earlier jobs.*gone/);
  await expect(second.call({ read_terminal: 1 })).rejects.toThrow("no job 1");
  expect(await second.run('echo "$PWD $TOKEN."')).toBe(`exit 0\n${saved.cwd} .`);
});

test("a fork is independent, and starts at its own root when that differs", async () => {
  const parent = terminal();
  await parent.run("cd sub; export A=1");
  const twin = terminal({ workspace: parent.context.workspace }, parent.tool.fork());
  expect(await twin.run('echo "$PWD $A"; cd ..; export A=2')).toBe(`exit 0\n${parent.root}/sub 1`);
  expect(await parent.run('echo "$PWD $A"')).toBe(`exit 0\n${parent.root}/sub 1`);
  const moved = terminal({ workspace: new Workspace(scratch()) }, parent.tool.fork());
  expect(await moved.run("pwd")).toBe(`exit 0\n${moved.root}`);
});

test("a sandbox setting that is not a boolean runs nothing", async () => {
  await expect(terminal({ settings: { sandbox: "yes" } }).run("true")).rejects.toThrow("true or false");
});

test.skipIf(!canConfine)("in the sandbox, state carries over and writes stay in the project", async () => {
  const { run, call, tool, root, status } = terminal({ settings: { sandbox: true } });
  const outside = scratch();
  expect(await run("cd sub; export A=1; echo in > made")).toBe("exit 0");
  expect(await run(`echo "$PWD $A"; echo out > ${outside}/made`)).toMatch(new RegExp(`^exit 1\n${root}/sub 1\n.+`));
  expect(status()).toContain("Sandboxed");
  expect(await run("read -p 'Name? ' name; echo hi $name")).toMatch(/^waiting for input/);
  expect((await call({ input: "Ada", timeout: 50 })).text).toMatch(/^exit 0\n.*hi Ada$/s);
  await tool.close();
  expect(await run('echo "$A" > "$TMPDIR/t"; cat "$TMPDIR/t"')).toBe("exit 0\n1");
});

test.skipIf(process.platform !== "linux")("a command holds no terminal but its own", async () => {
  const { run, start } = terminal();
  await start("echo ready; sleep 600");
  expect(await run("readlink /proc/$$/fd/* | grep /dev/pt | grep -v $(tty < /dev/fd/2)")).toBe("exit 1");
});
