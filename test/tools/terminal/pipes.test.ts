import { expect, test, vi } from "vitest";
import { eventually, isAlive, terminal } from "./support.js";

vi.mock("node-pty/requireBinary.js", () => ({
  requireBinary() {
    throw new Error("Error loading shared library ld-linux-x86-64.so.2");
  },
}));

test("where the pty cannot load, commands run on pipes, and the status says so", async () => {
  const { run, status } = terminal();
  expect(await run("[ -t 1 ] || echo piped; echo two >&2; echo three >/dev/stderr; exit 3")).toBe(
    "exit 3\npiped\ntwo\nthree",
  );
  expect(status()).toContain("no terminal");
});

test("the directory and the variables carry over", async () => {
  const { run } = terminal();
  await run("cd sub; export A=1");
  expect(await run("cat file.txt; echo $A")).toBe("exit 0\ntext\n1");
});

test("a progress bar leaves its last state, and a long output keeps its end", async () => {
  const { run } = terminal();
  expect(await run(String.raw`printf 'a\n10%%\r99%%\nb\n'`)).toBe("exit 0\na\n99%\nb");
  expect(await run("seq 200000")).toMatch(/^exit 0\n1\n.*left out.*\n200000$/s);
});

test("a question ends the wait, takes an answer, and ^D ends the input", async () => {
  const { run, call } = terminal();
  expect(await run('printf "Name? "; read name; echo "hello $name"; wc -l')).toMatch(
    /^waiting for input as job 1\nName\?/,
  );
  expect((await call({ id: 1, input: "Ann", timeout: 50 })).text).toContain("hello Ann");
  await call({ id: 1, input: "one line", timeout: 0 });
  expect((await call({ id: 1, input: "^D", timeout: 50 })).text).toMatch(/^exit 0\n *1$/);
});

test("^C interrupts a job", async () => {
  const { start, call } = terminal();
  const { id } = await start("trap 'echo caught; exit 7' INT; echo ready; while :; do sleep 0.1; done");
  expect((await call({ id, input: "^C", timeout: 50 })).text).toBe("exit 7\ncaught");
});

test("a background process goes on as a job, and a kill ends it", async () => {
  const { run, call } = terminal();
  const text = await run("sleep 100 & echo $!");
  const pid = Number(text.split("\n")[1]);
  expect([text.includes("go on as job 1"), isAlive(pid)]).toEqual([true, true]);
  await call({ kill_terminal: 1 });
  await eventually(() => isAlive(pid)).toBe(false);
});
