import { expect, test } from "vitest";
import { KEY, served, shell } from "../support.js";

async function plain(replies = [], args = []) {
  const jeeves = await served(replies);
  const terminal = jeeves.terminal(args, { env: { NO_COLOR: "1" } });
  await terminal.waitFor(/^>/m);
  return { jeeves, terminal };
}

test.each(["/api api_key ", "/api api_key=", "/settings api_key "])("a key after %j is not echoed", async (command) => {
  const { jeeves, terminal } = await plain();
  terminal.type(`${command}zq`);
  await terminal.waitFor("••");
  terminal.send(`zq${KEY}`);
  await terminal.waitFor("Saved to");
  expect(terminal.raw()).not.toMatch(/zq|dummy/);
  expect(jeeves.saved().api_key).toBe(`zqzq${KEY}`);
});

test("a password is not echoed, and may end in a backslash", async () => {
  const ask = shell('read -rs -p "Password: " word; printf %s "$word" > got');
  const { jeeves, terminal } = await plain([ask, "Done."], ["--mode", "yolo", "task"]);
  await terminal.waitFor(/^\?/m);
  terminal.send("hunter2\\");
  await terminal.waitFor("Done.");
  expect(jeeves.file("got")).toBe("hunter2\\");
  expect(terminal.raw()).not.toContain("hunter2");
});

test("Backspace, Ctrl+W and Ctrl+U edit the line, and an arrow key adds nothing", async () => {
  const { jeeves, terminal } = await plain(["Got it."]);
  terminal.type("all wrong");
  await terminal.waitFor("> all wrong");
  terminal.type("\x15keep this not 漢");
  await terminal.waitFor("not 漢");
  terminal.send("\x7f\x17\x1b[Aone");
  expect(await terminal.waitFor("Got it.")).toMatch(/^> keep this one *$/m);
  expect(jeeves.server.prompts[0]).toContain("keep this one\n");
  expect(terminal.raw()).not.toContain("\x1b");
});

test("Ctrl+C drops a half-typed line, and then leaves with the terminal restored", async () => {
  const { terminal } = await plain();
  terminal.type("half\x03");
  await terminal.waitFor(/half\n>/);
  terminal.type("\x03");
  expect(await terminal.exit()).toEqual({ code: 130, cooked: true });
});
