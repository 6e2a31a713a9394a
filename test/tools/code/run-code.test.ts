import { execFileSync, spawn, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { codeTools } from "../../../tools/code/index.js";
import { call, harness } from "../../support/agent.js";
import { canConfine } from "../../support/sandbox.js";
import { scratch } from "../../support/scratch.js";
import { eventually, isAlive } from "../terminal/support.js";

const has = (program: string) => !spawnSync(program, ["--version"]).error;

function runner(options = {}) {
  const made = harness({ tools: codeTools, ...options });
  const run = async (code: string, args = {}, signal?: AbortSignal) =>
    (await made.step(call("run_code", { language: "javascript", code, ...args }), signal))[0];
  return {
    ...made,
    run,
    output: async (code: string, args = {}) => /```\n(.*)\n```/s.exec((await run(code, args)).text)?.[1],
  };
}

const WRITE_PID = 'require("fs").writeFileSync("pid", String(process.pid));';
const pidIn = (root: string) => (existsSync(join(root, "pid")) ? Number(readFileSync(join(root, "pid"), "utf8")) : 0);

describe("JavaScript and TypeScript", () => {
  test("share a state that lasts, and show the last value", async () => {
    const { output, root } = runner();
    expect(await output("const n = 1; state.map = new Map([[1, n]]); console.error('a'); console.log('b')")).toBe(
      "a\nb",
    );
    expect(await output("const n: number = await state.map.get(1);\n({ n })", { language: "typescript" })).toBe(
      "{ n: 1 }",
    );
    expect(readdirSync(root)).toEqual([]);
  });

  test.each([
    ["mjs", 'export { v } from "./inner.mjs";', "export const v = VALUE;"],
    ["cjs", 'exports.v = require("./inner.cjs").v;', "exports.v = VALUE;"],
    ["ts", 'export { v } from "./inner.js";', "export const v: number = VALUE;"],
    ["js", 'export { v } from "./inner.js";', "export const v = await VALUE;"],
  ])("reload a .%s module when what it imports changes, and only then", async (type, outer, inner) => {
    const files = {
      "package.json": '{"type":"module"}',
      [`outer.${type}`]: `${outer} state.loads = (state.loads ?? 0) + 1;`,
      [`inner.${type}`]: inner.replace("VALUE", "1"),
    };
    const { output, root } = runner({ files });
    const probe = () => output(`import { v } from "./outer.${type}"; [v, state.loads]`);
    expect([await probe(), await probe()]).toEqual(["[ 1, 1 ]", "[ 1, 1 ]"]);
    writeFileSync(join(root, `inner.${type}`), inner.replace("VALUE", "2"));
    expect(await probe()).toBe("[ 2, 2 ]");
  });

  test("load a module that was broken once it is fixed", async () => {
    const { run, output, root } = runner({ files: { "a.mjs": "export const v = ;" } });
    expect((await run('import { v } from "./a.mjs"; v')).status).toBe("failed");
    writeFileSync(join(root, "a.mjs"), "export const v = 3;");
    expect(await output('import { v } from "./a.mjs"; v')).toBe("3");
  });

  test("keep the state through an error, a syntax error and a stray rejection", async () => {
    const { run, output } = runner();
    const thrown = await run("state.a = 1;\nthrow new RangeError('no')");
    expect(thrown).toMatchObject({
      status: "failed",
      text: expect.stringMatching(/RangeError: no\n +at .*\[code\]\.js:2/),
    });
    expect(thrown.text).not.toContain("jiti");
    expect((await run("let = = 1")).status).toBe("failed");
    expect((await run("void Promise.reject(new Error('stray'))")).text).toMatch(/failed.*stray/s);
    expect(await output("return state.a")).toBe("1");
  });

  test.each([
    ["an endless loop", "for (;;) console.log('x'.repeat(999));", { timeout: 1 }, "stopped after 1 s"],
    ["a promise that never settles", "await new Promise(() => {})", { timeout: 1 }, "stopped after 1 s"],
    ["an exit", "process.exit(3)", {}, "exit 3"],
    ["a kill", "process.kill(process.pid, 'SIGKILL')", {}, "exit 137"],
  ])("survive %s, and say that the state is lost", async (_, code, args, outcome) => {
    const { run, output } = runner();
    await run("state.a = 1");
    const { text, status } = await run(code, args);
    expect([status, text]).toEqual(["failed", expect.stringContaining(outcome)]);
    expect(text).toContain("`state` is lost");
    expect(await output("state")).toBe("{}");
  });

  test("keep the head and tail of a long output", async () => {
    const { text } = await runner({ budget: 32_000 }).run("for (let i = 0; i < 100000; i++) console.log('line', i)");
    expect(text).toMatch(/line 0\n.*characters left out.*line 99999\n/s);
    expect(text.length).toBeLessThan(60_000);
  });

  test("get the agent's variables without the model's key", async () => {
    const { output } = runner({ environment: { PATH: process.env.PATH, MINE: "yes", ANTHROPIC_API_KEY: "dummy" } });
    expect(await output("[process.env.MINE, process.env.ANTHROPIC_API_KEY]")).toBe("[ 'yes', undefined ]");
  });

  test("run many times without a warning from Node", async () => {
    const { output } = runner();
    const warn = vi.spyOn(process, "emitWarning");
    onTestFinished(() => warn.mockRestore());
    for (let count = 1; count < 15; count++) expect(await output(`${count}`)).toBe(`${count}`);
    expect(warn).not.toHaveBeenCalled();
  });

  test("give a fork a state of its own", async () => {
    const { run, agent } = runner();
    await run("state.a = 1");
    const fork = agent.fork();
    onTestFinished(() => fork.close());
    expect((await fork.invoke("run_code", { language: "javascript", code: "state" })).text).toContain("{}");
  });
});

describe("no process is left", () => {
  test("after an interrupt", async () => {
    const { run, root } = runner();
    const interrupt = new AbortController();
    const running = run(`${WRITE_PID} for (;;);`, {}, interrupt.signal).catch(() => {});
    await eventually(() => pidIn(root)).toBeGreaterThan(0);
    interrupt.abort();
    await running;
    await eventually(() => isAlive(pidIn(root))).toBe(false);
  });

  test.runIf(process.platform === "linux")("after closing, not even a detached one", async () => {
    const { output, agent } = runner();
    const pid = Number(await output('require("child_process").spawn("sleep", ["100"], { detached: true }).pid'));
    expect(isAlive(pid)).toBe(true);
    await agent.close();
    await eventually(() => isAlive(pid)).toBe(false);
  });

  function host(code: string) {
    const root = scratch();
    const program = `
      import { Jeeves, builtInTools } from ${JSON.stringify(pathToFileURL("dist/index.js"))};
      await new Jeeves({ client: { info: {}, stream() {} }, tools: builtInTools }).invoke("run_code", ${JSON.stringify({ language: "javascript", code })});`;
    const child = spawn(process.execPath, ["--input-type=module", "--eval", program], {
      cwd: root,
      env: { HOME: root },
      stdio: "inherit",
    });
    onTestFinished(() => void child.kill());
    return { root, child };
  }

  test("when Jeeves is killed during an endless loop", async () => {
    const { root, child } = host(`${WRITE_PID} for (;;);`);
    await eventually(() => pidIn(root)).toBeGreaterThan(0);
    child.kill("SIGKILL");
    await eventually(() => isAlive(pidIn(root))).toBe(false);
  });

  test("when a program ends without closing its agent", async () => {
    const { root, child } = host(WRITE_PID);
    await eventually(() => child.exitCode).toBe(0);
    await eventually(() => isAlive(pidIn(root))).toBe(false);
  });
});

test.runIf(has("python3"))("Python imports from the project, and leaves nothing in it", async () => {
  const { run, output, root } = runner({ files: { "mine.py": "word = 'é'" } });
  expect(await output("import mine\nprint(mine.word)", { language: "python" })).toBe("é");
  expect((await run("1 / 0", { language: "python" })).text).toMatch(/exit 1.*ZeroDivisionError/s);
  expect((await run("while True: pass", { language: "python", timeout: 1 })).text).toContain("stopped after");
  expect(readdirSync(root)).toEqual(["mine.py"]);
});

test.runIf(has("javac"))("Java runs against a class path", async () => {
  const { run, output, root } = runner({ files: { "Lib.java": "public class Lib { public static int n = 7; }" } });
  execFileSync("javac", ["-d", "out dir", "Lib.java"], { cwd: root });
  const code = 'public class Any { public static void main(String[] a) { System.out.println("é" + Lib.n); } }';
  expect(await output(code, { language: "java", class_path: "out dir" })).toBe("é7");
  expect((await run("class A { int }", { language: "java" })).text).toMatch(/failed.*error/s);
});

test.each(["python", "java"])("says so when %s is not installed", async (language) => {
  expect((await runner({ environment: { PATH: scratch() } }).run("1", { language })).text).toContain("not installed");
});

test("the user approves the code itself, each time", async () => {
  const asked = [];
  const { run, root } = runner({ permissions: { mode: "auto-edit", approve: (request) => asked.push(request) < 0 } });
  expect((await run(WRITE_PID)).status).toBe("refused");
  expect(asked).toMatchObject([{ accesses: [{ detail: WRITE_PID }], always: undefined }]);
  expect(pidIn(root)).toBe(0);
});

test.runIf(canConfine)("the sandbox confines writes to the project, and keeps the state", async () => {
  const outside = join(scratch(), "file");
  const { run, output, root } = runner({ toolSettings: { terminal: { sandbox: true } } });
  expect((await run(`state.a = 1; ${WRITE_PID}`)).status).toBe("ok");
  expect((await run(`require("fs").writeFileSync(${JSON.stringify(outside)}, "")`)).status).toBe("failed");
  expect(await output("state.a")).toBe("1");
  expect([existsSync(join(root, "pid")), existsSync(outside)]).toEqual([true, false]);
});
