import { expect, test } from "vitest";
import { eventually } from "../../support/cli.js";
import { served, shell } from "../support.js";

const [FOCUS_IN, FOCUS_OUT] = ["\x1b[I", "\x1b[O"];

/** Sends a task that ends in an approval, and notes what the terminal is told. */
async function watched(focus, options = {}) {
  const terminal = await (await served([shell("touch made"), "Over."], options)).screen();
  const seen = { titles: [], alerts: [] };
  terminal.screen.onTitleChange((title) => seen.titles.push(title.split(" · ")[0]));
  terminal.screen.onBell(() => seen.alerts.push("bell"));
  terminal.screen.parser.registerOscHandler(9, (text) => seen.alerts.push(text.split(" · ")[0]) > 0);
  terminal.send(`${focus}task`);
  await terminal.waitFor("› 1. Yes");
  return { terminal, ...seen };
}

test("the title says what Jeeves is doing, and is given back at the end", async () => {
  const { terminal, titles, alerts } = await watched(FOCUS_IN);
  terminal.send("");
  await eventually(() => expect(titles).toHaveLength(4));
  expect(titles).toEqual(["Jeeves: working", "Jeeves: waiting for you", "Jeeves: working", "Jeeves: ready"]);
  terminal.type("\x04");
  await terminal.exit();
  expect([titles.at(-1), terminal.screen.modes.sendFocusMode, alerts]).toEqual(["", false, []]);
});

test.each([
  [{}, ["bell"]],
  [{ env: { TERM_PROGRAM: "ghostty" } }, ["Jeeves: waiting for you"]],
  [{ env: { TERM_PROGRAM: "ghostty" }, config: { notify: "bell" } }, ["bell"]],
  [{ config: { notify: "off" } }, []],
])("with %j, a user in another window gets %j", async (options, expected) => {
  expect((await watched(FOCUS_OUT, options)).alerts).toEqual(expected);
});
