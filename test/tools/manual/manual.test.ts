import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { ManualTool } from "../../../tools/manual/manual.js";
import { call, harness } from "../../support/agent.js";
import { cli } from "../../support/cli.js";
import { modelServer } from "../../support/model-server.js";
import { scratch } from "../../support/scratch.js";

const PAGES = {
  "README.md": "# Title\n\nWelcome.\n",
  "docs/guide/daily.md":
    "# Daily use\n\n## Undoing\n\nType /undo.\n\n```sh\n# a comment\n```\n\n## Keys\n\nPress Tab.\n",
  "docs/picture.svg": "<svg/>",
  "secret.md": "Not a page.",
};

async function ask(args: object, files = PAGES) {
  const [result] = await harness({ tools: [new ManualTool(scratch(files))] }).step(call("manual", args));
  return result;
}

test("the contents list whichever pages there are, with their headings", async () => {
  expect((await ask({})).text).toContain("README.md: Title\ndocs/guide/daily.md: Daily use; Undoing; Keys\n");
});

test("a query gives the sections that fit, in any form of its words", async () => {
  const { text } = await ask({ query: "pressing a key" });
  expect(text).toMatch(/^`+\n\[docs\/guide\/daily\.md\]\n## Keys\n\nPress Tab/);
  expect(text).not.toContain("Welcome");
  expect((await ask({ query: "zebra" })).text).toContain("No section has those words");
});

test.each(["docs/guide/daily.md", "Daily", "../guide/daily.md#keys"])("the page %s is read whole", async (page) => {
  expect((await ask({ page })).text).toContain(PAGES["docs/guide/daily.md"]);
});

test("only pages are read, and a missing manual is said to be", async () => {
  expect(await ask({ page: "docs/../secret.md" })).toMatchObject({
    status: "failed",
    text: expect.stringContaining("no page"),
  });
  expect((await ask({ page: "dialy" })).text).toContain("Did you mean docs/guide/daily.md?");
  expect((await ask({}, {})).text).toContain("not installed");
});

test("the command reads its own README, not the project's, in plan mode and with nobody to approve", async () => {
  const server = await modelServer([call("manual", { page: "README.md" }), "Done."]);
  onTestFinished(server.close);
  const it = cli({ files: { "README.md": "The project's." }, config: { base_url: server.url, model: "m" } });
  expect((await it.run(["-p", "What are you?", "--mode", "plan"])).code).toBe(0);
  const opening = readFileSync("README.md", "utf8").slice(0, 120);
  expect(server.requests.map(({ prompt }) => prompt.includes(opening))).toEqual([false, true]);
  expect(server.requests[0].prompt.match(/\bmanual\b/g)).toHaveLength(1);
});

test("a server of the user's that is named manual keeps its name", async () => {
  const server = await modelServer(["Done."]);
  onTestFinished(server.close);
  const mcpServers = { manual: { command: "none", description: "the car's handbook" } };
  const { stderr } = await cli({ config: { base_url: server.url, model: "m", mcpServers } }).run(["-p", "Hello"]);
  expect(stderr).not.toContain("Skipped");
  expect(server.requests[0].prompt).toContain("manual (the car's handbook)");
});
