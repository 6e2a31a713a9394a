import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { scratch } from "../../support/scratch.js";
import { eventually, isAlive, terminal } from "./support.js";

/** A plain child, one that ignores signals, and a daemon in a session of its own. */
const FAMILY = `
  sleep 600 & echo $! >> starting
  (trap '' TERM HUP INT; exec sleep 600) & echo $! >> starting
  node -e 'const child = require("child_process").spawn("sleep", ["600"], { detached: true, stdio: "ignore" });
    require("fs").appendFileSync("starting", child.pid + "\\n"); require("fs").renameSync("starting", "pids");
    console.log("ready")' &
  wait`;

async function family(root: string): Promise<number[]> {
  await eventually(() => existsSync(join(root, "pids"))).toBe(true);
  const pids = readFileSync(join(root, "pids"), "utf8").trim().split("\n").map(Number);
  expect(pids.filter(isAlive)).toHaveLength(3);
  return pids;
}

test.each(["a kill", "close()", "an interrupt"])("%s ends every process of a job", async (ending) => {
  const controller = new AbortController();
  const { call, tool, root } = terminal({ signal: controller.signal });
  const running = call({ command: FAMILY, timeout: ending === "an interrupt" ? 600 : 0 });
  const pids = await family(root);
  if (ending === "an interrupt") controller.abort();
  expect((await running).text).toMatch(ending === "an interrupt" ? /^interrupted/ : /^still running/);
  if (ending === "a kill") await call({ kill_terminal: 1 });
  if (ending === "close()") await tool.close();
  await eventually(() => pids.filter(isAlive)).toEqual([]);
});

test.skipIf(process.platform !== "linux")("a stray with no parent, group or variables is killed too", async () => {
  const { start, call, root } = terminal();
  await start(`set -m; env -i sh -c 'trap "" TERM; echo $$ > pid; echo ready; exec sleep 600' &`);
  await call({ kill_terminal: 1 });
  await eventually(() => isAlive(Number(readFileSync(join(root, "pid"), "utf8")))).toBe(false);
});

test("a killed job gets the chance to clean up", async () => {
  const { start, call, root } = terminal();
  await start("trap ': > cleaned; exit' TERM; echo ready; sleep 600 & wait");
  await call({ kill_terminal: 1 });
  expect(existsSync(join(root, "cleaned"))).toBe(true);
});

test.each(["exits without close()", "is killed"])("nothing is left when the program %s", async (ending) => {
  const [root, temp] = [scratch(), scratch()];
  const contents = `
    import { TerminalTool } from ${JSON.stringify(new URL("../../../dist/index.js", import.meta.url))};
    const context = { workspace: { root: process.cwd() }, room: 8000, settings: {}, environment: process.env,
      signal: new AbortController().signal, progress() {} };
    const tool = new TerminalTool();
    await tool.execute({ command: "seq 200000" }, context);
    await tool.execute({ command: process.argv[1], timeout: 0 }, context);
    process.stdin.resume();`;
  const program = spawn(process.execPath, ["--input-type=module", "--eval", contents, FAMILY], {
    cwd: root,
    env: { PATH: process.env.PATH, TMPDIR: temp },
  });
  onTestFinished(() => void program.kill("SIGKILL"));
  const pids = await family(root);
  if (ending === "is killed") program.kill("SIGKILL");
  else program.stdin.end();
  expect(await once(program, "exit")).toEqual(ending === "is killed" ? [null, "SIGKILL"] : [0, null]);
  await eventually(() => [...pids.filter(isAlive), ...readdirSync(temp)]).toEqual([]);
});
