import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { eventually } from "../support/cli.js";
import { canConfine } from "../support/sandbox.js";
import { BUGGY, eventsIn, FIX, KEY, read, served, shell, WIRES, write } from "./support.js";

describe.each(WIRES)("in the %s format", (wire) => {
  test("a bug is fixed: the answer goes to stdout and the progress to stderr", async () => {
    const replies = [`Looking.\n${read("sum.js")}`, FIX + shell("cat sum.js"), "Fixed."];
    const jeeves = await served(replies, { wire, files: BUGGY });
    const { code, stdout, stderr } = await jeeves.run(["-p", "Fix", "sum", "--mode", "yolo"]);
    expect({ code, stdout }).toEqual({ code: 0, stdout: "Fixed.\n" });
    expect(stderr).toMatch(/Looking\.\n✓ read_file sum.js.*\n✓ edit_file sum.js.*\n✓ terminal cat sum.js.*\n3 steps/);
    expect(jeeves.file("sum.js")).toContain("a + b");
    expect(readdirSync(jeeves.cwd)).toEqual(["sum.js"]);
    for (const request of jeeves.server.requests) {
      expect(request.wire).toBe(wire);
      expect(request.prompt).toContain("Fix sum");
      expect(request.body.messages.filter(({ role }) => role !== "system")).toMatchObject([{ role: "user" }]);
    }
  });

  test("a server error and a dropped stream are retried visibly", async () => {
    const jeeves = await served([{ status: 503 }, { text: "Half an ans", fault: "reset" }, "Whole."], { wire });
    const { code, stdout, stderr } = await jeeves.run(["-p", "task"]);
    expect({ code, stdout }).toEqual({ code: 0, stdout: "Whole.\n" });
    expect(stderr).toMatch(/Retry 1[\s\S]*Retry 2/);
  });

  test("a call that ran before the stream broke is not run again", async () => {
    const broken = { text: `${write("a.txt", "one")} and then`, fault: "error" as const };
    const jeeves = await served([broken, "Done."], { wire });
    const events = eventsIn((await jeeves.run(["--json", "task", "--mode", "yolo"])).stdout);
    expect(events.filter(({ type }) => type === "call_end")).toMatchObject([{ status: "ok" }]);
    expect(events.at(-1)).toMatchObject({ status: "answered" });
  });

  test("a call cut off by the output limit writes nothing", async () => {
    const cut = { text: "<set_file><name>a.txt</name><content>half", stop: "length" as const };
    const jeeves = await served([cut, "Sorry."], { wire });
    expect((await jeeves.run(["-p", "task", "--mode", "yolo"])).code).toBe(0);
    expect(readdirSync(jeeves.cwd)).toEqual([]);
  });

  test("a bad key stops at once with exit 1, no stack trace and no key", async () => {
    const jeeves = await served(() => ({ status: 401, message: `Incorrect API key: ${KEY}` }), { wire });
    const { code, stdout, stderr } = await jeeves.run(["-p", "task"]);
    expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
    expect(stderr).toMatch(/key/i);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(stderr).not.toContain(KEY);
    expect(jeeves.server.requests).toHaveLength(1);
  });

  test("a server that sends only keep-alives is given up on", async () => {
    const config = { timeouts: { first_token: 0.2 }, max_retries: 0 };
    const { code, stdout } = await (await served([{ fault: "keep-alives" }], { wire, config })).run(["--json", "task"]);
    expect(code).toBe(1);
    expect(eventsIn(stdout).at(-1)).toMatchObject({ type: "run_end", status: "failed" });
  });

  test("reasoning is neither run nor taken for the answer", async () => {
    const jeeves = await served([{ reasoning: write("a.txt", "x"), text: "No." }], { wire });
    const { stdout, stderr } = await jeeves.run(["-p", "task", "--mode", "yolo"]);
    expect(stdout).toBe("No.\n");
    expect(stderr).toContain("Thought: ");
    expect(readdirSync(jeeves.cwd)).toEqual([]);
  });
});

test("--json prints one event a line and nothing else", async () => {
  const jeeves = await served([FIX, "Fixed \u009b\u2028."], { files: BUGGY });
  const { stdout, stderr } = await jeeves.run(["-p", "--json", "task", "--mode", "auto-edit"]);
  const events = eventsIn(stdout);
  const types = ["session", "step_start", "call_start", "call_end", "usage", "step_end", "text", "run_end"];
  expect(new Set(events.map(({ type }) => type))).toEqual(new Set(types));
  expect(events.at(-1)).toMatchObject({ status: "answered", answer: "Fixed \u009b\u2028.", steps: 2 });
  expect(stdout).not.toMatch(/[\u009b\u2028]/);
  expect(stderr).toBe("");
});

test("piped input joins the task, and its commands and mentions stay text", async () => {
  const jeeves = await served(["One.", "Two."], { files: { "note.txt": "CONTENT" } });
  const input = "!touch made\n/mode yolo\n@note.txt\n";
  expect((await jeeves.run(["-p", "Explain"], input)).stdout).toBe("One.\n");
  expect((await jeeves.run(["Explain"], input)).stdout).toBe("Two.\n");
  for (const prompt of jeeves.server.prompts) {
    expect(prompt).toContain(`Explain\n\n\`\`\`\n${input}\`\`\``);
    expect(prompt).not.toContain("CONTENT");
  }
  expect(existsSync(join(jeeves.cwd, "made"))).toBe(false);
});

test("piped input alone is the task", async () => {
  const jeeves = await served(["Done."]);
  expect((await jeeves.run(["-p"], "Count the files")).code).toBe(0);
  expect(jeeves.server.prompts[0]).toContain("Count the files");
});

test("a stdin that is left open does not hang the run", async () => {
  expect((await (await served(["Done."])).start(["-p", "task"]).done).stdout).toBe("Done.\n");
});

test("an @file in the task and AGENTS.md are in the first prompt", async () => {
  const jeeves = await served(["Done."], { files: { ...BUGGY, "AGENTS.md": "Use tabs, always." } });
  await jeeves.run(["-p", "Look at @sum.js."]);
  expect(jeeves.server.prompts[0]).toMatch(/Use tabs, always[\s\S]*a - b/);
});

test("an image named by its path goes to the model", async () => {
  const png = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==";
  const jeeves = await served([shell("true"), "A dot."], { files: { "my shot.png": Buffer.from(png, "base64") } });
  await jeeves.run(["-p", "What is in my\\ shot.png?", "--mode", "yolo"]);
  expect(jeeves.server.requests.map(({ body }) => JSON.stringify(body).includes(png))).toEqual([true, true]);
});

test("a call that needs approval is refused, and the flag is named", async () => {
  const jeeves = await served([FIX, "Could not."], { files: BUGGY });
  const { stderr } = await jeeves.run(["-p", "task"]);
  expect(stderr).toMatch(/⊘ edit_file.*--mode auto-edit/);
  expect(jeeves.file("sum.js")).toContain("a - b");
});

test("--allow, --disallow and --ask decide what runs", async () => {
  const jeeves = await served([shell("touch a"), shell("touch b"), "Done.", write("c", ""), shell("touch d"), "Done."]);
  await jeeves.run(["-p", "task", "--allow", "terminal(touch a)", "--allow", "notes"]);
  await jeeves.run(["-p", "task", "--mode", "yolo", "--disallow", "set_file", "--ask", "terminal"]);
  expect(readdirSync(jeeves.cwd)).toEqual(["a"]);
  expect(jeeves.server.prompts[3]).not.toContain("<set_file>");
});

test.runIf(canConfine)(
  "--sandbox keeps a command's writes in the project, whatever the tool's settings say",
  async () => {
    const config = { tools: { terminal: { sandbox: false } } };
    const jeeves = await served([shell("touch inside ~/outside"), "Done."], { config });
    expect((await jeeves.run(["-p", "task", "--mode", "yolo", "--sandbox"])).code).toBe(0);
    expect([existsSync(join(jeeves.cwd, "inside")), existsSync(join(jeeves.home, "outside"))]).toEqual([true, false]);
  },
);

test("--sandbox refuses to start where it cannot confine", async () => {
  const jeeves = await served([], { env: { PATH: "/nowhere" } });
  const { code, stderr } = await jeeves.run(["-p", "task", "--sandbox"]);
  expect(code).toBe(2);
  expect(stderr).toContain("sandbox");
  expect(jeeves.server.requests).toEqual([]);
});

test("flags beat the file and are not saved", async () => {
  const jeeves = await served(["Done."]);
  await jeeves.run(["-p", "task", "--model", "other"]);
  expect(jeeves.server.requests[0].body.model).toBe("other");
  expect(jeeves.saved().model).toBe("claude-sonnet-5-5");
});

test("a key from the environment is used, and reaches no command under any name", async () => {
  const env = { API_KEY: KEY, COPY: KEY, KEPT: "kept" };
  const jeeves = await served([shell("env > env.txt"), "Done."], { wire: "chat", env, config: { api_key: null } });
  await jeeves.run(["-p", "task", "--mode", "yolo"]);
  expect(jeeves.server.requests[0].headers.authorization).toBe(`Bearer ${KEY}`);
  expect(jeeves.file("env.txt")).toContain("KEPT=kept");
  expect(jeeves.file("env.txt")).not.toContain(KEY);
});

test.each([
  ["--max-steps", ["--max-steps", "2"], 2],
  ["--max-cost", ["--max-cost", "0.0001"], 1],
  ["a loop", [], 10],
])("%s stops the run with exit 3 and the way to go on", async (_, flags, most) => {
  const jeeves = await served(() => read("sum.js"), { files: BUGGY });
  const { code, stdout, stderr } = await jeeves.run(["-p", "task", ...flags]);
  expect({ code, stdout }).toEqual({ code: 3, stdout: "" });
  expect(stderr).toContain("--resume");
  expect(jeeves.server.requests.length).toBeLessThanOrEqual(most);
});

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
] as const)("%s ends the run and its command, with exit %i", async (signal, code) => {
  const jeeves = await served([shell("echo $$ > pid; exec sleep 600")]);
  const { child, done } = jeeves.start(["-p", "task", "--mode", "yolo"]);
  const pid = await eventually(() => Number(jeeves.file("pid").match(/\d+\n/)[0]));
  child.kill(signal);
  expect((await done).code).toBe(code);
  await eventually(() => expect(() => process.kill(pid, 0)).toThrow());
});

test("a reader that goes away ends the run quietly", async () => {
  let step = 0;
  const { child, done } = (await served(() => `<notes><add>${step++}</add></notes>`)).start(["--json", "task"]);
  child.stdout.once("data", () => child.stdout.destroy());
  const { code, stderr } = await done;
  expect(code).toBe(141);
  expect(stderr).not.toContain("EPIPE");
});

test("control sequences in a reply or a file name are shown harmlessly", async () => {
  const jeeves = await served([`\x1b[2J${read("\x1b]0;x\x07")}`, "\x1b[31mred\rover"]);
  const { stdout, stderr } = await jeeves.run(["-p", "task"]);
  expect(stdout).toBe("␛[31mred␍over\n");
  expect(stderr).not.toContain("\x1b");
});
