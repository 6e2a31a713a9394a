import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { call } from "../../support/agent.js";
import { edit, project, toyProject } from "./support.js";

const files = { "lib.toy": "def add\n", "app.toy": "from lib\nuse add\nuse ghost\n" };
const breakIt = edit("lib.toy", "def add", "def sum");
const fixIt = edit("app.toy", "use add", "use sum");
const BROKEN = "app.toy:2: add is not defined";
const warnings = (events) => events.filter(({ level }) => level === "warning").map(({ text }) => text);

describe.each(["pull", "push"])("with a server that reports by %s", (behaviour) => {
  test("an error in another file stands in the prompt until it is fixed, and an old one is only counted", async () => {
    const { step, prompt } = toyProject({ files, behaviour });
    await step(breakIt);
    expect(await prompt()).toContain(BROKEN);
    expect(await prompt()).toContain("Already there before: 1.");
    expect(await prompt()).not.toContain("ghost is not defined");
    await step(fixIt);
    expect(await prompt()).not.toContain("is not defined");
    expect(await prompt()).toContain("No new errors in the 2 files checked");
  });
});

test("no server starts, and the prompt says nothing, until a file that it serves is changed", async () => {
  const { step, prompt, starts } = toyProject({ files });
  await step(call("set_file", { name: "notes.txt", content: "x" }) + call("read_file", { name: "lib.toy" }));
  expect(await prompt()).not.toContain("language server");
  expect(starts()).toEqual([]);
});

test("an old error that moves stays old, a second of its kind is new, and warnings are left out", async () => {
  const { step, status } = toyProject({ files });
  await step(edit("app.toy", "from lib", "smell\nuse ghost too\nfrom lib"));
  expect((await status()).match(/app\.toy:\d+.*/g)).toEqual(["app.toy:2: ghost is not defined"]);
});

test("many errors are cut so that each file still shows, and none stays behind once they are fixed", async () => {
  const many = `from lib\n${"use add\n".repeat(40)}`;
  const { step, prompt } = toyProject({ files: { "lib.toy": "def add\n", "a.toy": many, "z.toy": many } });
  await step(breakIt);
  expect(await prompt()).toMatch(/: 80\.\na\.toy:2:.*z\.toy:2:.*and 60 more/s);
  await step(edit("lib.toy", "def sum", "def add"));
  expect(await prompt()).not.toContain("is not defined");
});

test.each([
  ["a command", call("terminal", { command: "echo 'def sum' > lib.toy" })],
  ["a deletion", call("delete_file", { name: "lib.toy" })],
])("what %s breaks is reported", async (_, reply) => {
  const { step, status } = toyProject({ files });
  await step(reply);
  expect(await status()).toContain(BROKEN);
  expect(await status()).not.toContain("ghost");
});

test("an error leaves when the user fixes it, and what the user breaks between requests is not new", async () => {
  const { agent, root, step, status } = toyProject({ files });
  await step(breakIt);
  expect(await status()).toContain(BROKEN);
  writeFileSync(join(root, "app.toy"), "from lib\nuse sum\n");
  expect(await status()).toContain("No new errors");
  writeFileSync(join(root, "app.toy"), "from lib\nuse typo\n");
  agent.primeDirective = "Add a name.";
  await step(edit("lib.toy", "def sum", "def sum\ndef product"));
  expect(await status()).toMatch(/No new errors.*before: 1/);
});

test("a resumed run still shows the errors that it left", async () => {
  const first = toyProject({ files });
  await first.step(breakIt);
  await first.step(call("list_files"));
  const second = toyProject({ cwd: first.root });
  second.agent.restore(first.agent.snapshot());
  expect(await second.status()).toContain(BROKEN);
  expect(await second.status()).not.toContain("ghost");
});

test("a slow server does not hold up the step, and its last result is not passed off as current", async () => {
  const { step, status, log } = toyProject({ files, wait: 0.2 });
  await step(breakIt);
  await vi.waitFor(async () => expect(await status()).toContain(BROKEN), 30_000);
  writeFileSync(`${log}.hold`, "");
  await step(fixIt);
  expect(await status()).toContain("still checking");
  expect(await status()).not.toContain(BROKEN);
  rmSync(`${log}.hold`);
  await vi.waitFor(async () => expect(await status()).toContain("No new errors"), 30_000);
});

test("an answer goes back, once, for errors that came too late for its prompt", async () => {
  const { agent, step, status, log, replies, model } = toyProject({ files, wait: 3 });
  await step(edit("lib.toy", "def add", "def add\ndef more"));
  await vi.waitFor(async () => expect(await status()).toContain("No new errors"), 30_000);
  writeFileSync(`${log}.hold`, "");
  await step(breakIt);
  replies.push(() => rmSync(`${log}.hold`) ?? "Done.", "They stay.");
  expect(await agent.run()).toMatchObject({ answer: "They stay." });
  expect(model.prompts.at(-1)).toContain(BROKEN);
});

test("a server that crashes is started again at the next change", async () => {
  const { step, status, starts } = toyProject({ files });
  await step(edit("lib.toy", "def add", "crash"));
  expect(await status()).toContain("not checked");
  await step(edit("lib.toy", "crash", "def sum"));
  expect(await status()).toContain(BROKEN);
  expect(starts()).toHaveLength(2);
});

test("a server that cannot start is named once with its complaint, and given up on", async () => {
  const { step, status, starts, events } = toyProject({ files, behaviour: "broken" });
  for (let n = 0; n < 5; n++) {
    expect(await step(call("set_file", { name: "new.toy", content: `def n${n}` }))).toMatchObject([{ status: "ok" }]);
  }
  expect(await status()).toContain("not checked");
  expect(warnings(events)).toEqual([expect.stringMatching(/exit code 7: cannot find the toy compiler/)]);
  expect(starts()).toHaveLength(3);
});

test("a missing server is passed over in silence", async () => {
  const { step, prompt, events } = project({ files: { "a.py": "x = 1\n" }, environment: { PATH: "" } });
  await step(edit("a.py", "x = 1", "x = y"));
  expect(await prompt()).not.toContain("language server");
  expect(warnings(events)).toEqual([]);
});

test("a wrong setting is named, and edits go on", async () => {
  const { step, prompt, events } = project({ files, lsp: { servers: { toy: { command: "toy" } } } });
  expect(await step(breakIt)).toMatchObject([{ status: "ok" }]);
  await step(fixIt);
  await prompt();
  expect(warnings(events)).toEqual([expect.stringContaining("tools.lsp.servers.toy needs a command and extensions")]);
});

test("a file that may not be read is kept from the server and the prompt", async () => {
  const { step, prompt } = toyProject({ files, permissions: { mode: "yolo", disallowed: ["read(app.toy)"] } });
  await step(breakIt);
  expect(await prompt()).toContain("No new errors in the 1 file checked");
});

test("closing the agent ends the server", async () => {
  const { agent, step, status, starts } = toyProject({ files });
  await step(breakIt);
  await status();
  await agent.close();
  expect(() => process.kill(starts()[0], 0)).toThrow("ESRCH");
});
