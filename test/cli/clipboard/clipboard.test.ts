import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { describe, expect, onTestFinished, test } from "vitest";
import { served } from "../support.js";

const CTRL_V = "\x16";
const ANSWER = "It is **naïve**.\n\n```sh\nls\n```";
const PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==";
const installed = (program) => !spawnSync(program, ["-help"]).error;
/** Keeps a test away from the clipboard of the machine that runs it. */
const REMOTE = { env: { SSH_CONNECTION: "remote" } };

test("with no clipboard in reach, /copy hands the answer's Markdown to the terminal", async () => {
  const terminal = await (await served([ANSWER], REMOTE)).screen(["task"]);
  await terminal.waitFor(/```\n\n─/);
  terminal.send("/copy");
  await terminal.waitFor("terminal's clipboard");
  expect(terminal.raw()).toContain(`\x1b]52;c;${Buffer.from(ANSWER).toString("base64")}\x07`);
});

test("in plain text, /copy says what it lacks, and writes no control sequence", async () => {
  const { stdout } = await (await served([ANSWER], REMOTE)).script(["/copy", "task", "/copy"]);
  expect(stdout).toMatch(/no answer to copy[\s\S]*No clipboard is in reach/);
  expect(stdout).not.toContain("\x1b");
});

describe.runIf(process.platform === "linux" && installed("Xvfb") && installed("xclip"))("on an X server", () => {
  async function desktop(replies) {
    const server = spawn("Xvfb", ["-displayfd", "1", "-nolisten", "tcp", "-noreset"], {
      stdio: ["ignore", "pipe", "ignore"],
    });
    onTestFinished(() => void server.kill());
    const DISPLAY = `:${String(await once(server.stdout, "data")).trim()}`;
    const xclip = (args, options) =>
      execFileSync("xclip", ["-selection", "clipboard", ...args], {
        env: { PATH: process.env.PATH, DISPLAY },
        ...options,
      });
    return {
      jeeves: await served(replies, { env: { DISPLAY } }),
      put: (input, ...args) => xclip(args, { input, stdio: ["pipe", "ignore", "ignore"] }),
      text: () => xclip(["-out"], { encoding: "utf8" }),
    };
  }

  test("/copy puts the answer on the clipboard", async () => {
    const { jeeves, text } = await desktop([ANSWER]);
    expect((await jeeves.script(["task", "/copy"])).stdout).toContain("Copied the answer (5 lines)");
    expect(text()).toBe(ANSWER);
  });

  test("Ctrl+V sends the clipboard's image to the model", async () => {
    const { jeeves, put } = await desktop(["A pixel."]);
    put(Buffer.from(PIXEL, "base64"), "-target", "image/png");
    const terminal = await jeeves.screen();
    terminal.type(`What is${CTRL_V}`);
    await terminal.waitFor(/What is\s+@\S+\.png/);
    terminal.send("");
    await terminal.waitFor("A pixel.");
    expect(JSON.stringify(jeeves.server.requests[0].body)).toContain(PIXEL);
  });

  test("Ctrl+V names an empty clipboard, and pastes text as text", async () => {
    const { jeeves, put } = await desktop([]);
    const terminal = await jeeves.screen();
    terminal.type(CTRL_V);
    await terminal.waitFor("Found no image");
    put("one\x1b[201~\ntwo");
    terminal.type(CTRL_V);
    await terminal.waitFor(/› one␛\[201~ *\n {2}two/);
  });
});
