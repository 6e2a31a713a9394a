import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { call } from "../../support/agent.js";
import { write } from "../support.js";
import { thread } from "./support.js";

async function twoRequests(options = {}) {
  const work = (name: string) => [call("todo", { add: `make ${name}` }) + write(name, "text"), `Made ${name}.`];
  const jeeves = await thread([...work("apple"), ...work("banana"), "Fine."], { args: ["--mode", "yolo"], ...options });
  await jeeves.send("Write apple");
  await jeeves.send("Write banana");
  const todo = () => jeeves.all("plan").at(-1).entries;
  return { ...jeeves, todo };
}

test("/rewind and /redo move the run, the files and the editor's todo list", async () => {
  const jeeves = await twoRequests();
  await jeeves.send("/rewind 1 both");
  expect([readdirSync(jeeves.cwd), jeeves.todo().length]).toEqual([["apple"], 1]);
  await jeeves.send("/redo");
  expect([readdirSync(jeeves.cwd), jeeves.todo().length]).toEqual([["apple", "banana"], 2]);
  await jeeves.send("/rewind 2 run");
  await jeeves.send("What now?");
  expect(jeeves.todo()).toEqual([]);
  expect(jeeves.server.prompts.at(-1)).not.toMatch(/apple|banana/);
});

test("/rewind alone asks through forms", async () => {
  const jeeves = await twoRequests({
    capabilities: { elicitation: { form: {} } },
    fill: ({ requestedSchema }) => ({
      action: "accept",
      content: { chosen: requestedSchema.properties.chosen.enum[0] },
    }),
  });
  await jeeves.send("/rewind");
  expect(readdirSync(jeeves.cwd)).toEqual(["apple"]);
});

test("without forms, /rewind lists the requests and says what to type", async () => {
  const jeeves = await twoRequests();
  await jeeves.send("/rewind");
  expect(jeeves.said()).toMatch(/Write banana \(1 back\)\n.*\(2 back\)\n.*Type: \/rewind \[N\]/);
  expect(readdirSync(jeeves.cwd)).toEqual(["apple", "banana"]);
});
