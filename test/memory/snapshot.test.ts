import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { RecallTool } from "../../src/index.js";
import { call, harness } from "../support/agent.js";

const fixture = (name: string) => JSON.parse(readFileSync(`test/fixtures/formats/${name}.json`, "utf8"));

test.each([
  [1, fixture("snapshots-1").working],
  [2, fixture("snapshot-2")],
])("a snapshot in format %i, taken in mid-request, goes on with all that was said", async (version, snapshot) => {
  expect(snapshot.version).toBe(version);
  const { agent, step, model } = harness({ tools: [new RecallTool()] });
  agent.restore(snapshot);
  const [recalled] = await step(call("recall", { step: 5 }));

  const said = [
    ...["How do I get there?", "Ferries first.", "End of Take the early ferry."],
    ...["Where do I sleep?", "Near the sea.", "End of Stay at the quay.", "What can I do?", "End of Walk the cliffs."],
    ...["Where do I eat?", "It began to rain.", "saw cafes", "No fish.", "The rain stopped.", "Now write step 12."],
  ];
  const places = said.map((text) => model.prompts[0]?.indexOf(text) ?? -1);
  expect(places).not.toContain(-1);
  expect(places).toEqual(places.toSorted((a, b) => a - b));
  expect(recalled?.text.match(/harbour/g)).toHaveLength(130);
  expect(agent.usage.input).toBeGreaterThan(snapshot.state.usage.input);
});
