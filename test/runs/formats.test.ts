import { chmodSync, cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { projectFolder } from "../../src/undo/folders.js";
import { served } from "../cli/support.js";
import { call } from "../support/agent.js";
import { cli } from "../support/cli.js";
import { modelServer } from "../support/model-server.js";

test.each([
  [1, ["Mend sum.js. Never use tabs.", "The sum is mended.", "<edit_symbol>"]],
  [2, ["Fix sum.js. Never use tabs.", "The sign is wrong.", "The sum is fixed."]],
])("a run in format %i, folded and then killed during a command, goes on with all it knew", async (format, own) => {
  const server = await modelServer([call("recall", { step: 2 }), "Published."]);
  onTestFinished(server.close);
  const jeeves = cli({
    files: { "sum.js": "export const sum = (a, b) => a + b;\n" },
    config: { base_url: server.url, model: "any", api_key: "dummy" },
  });
  const folder = join(jeeves.home, ".local/state/jeevescli/runs/kept");
  cpSync(`test/fixtures/formats/run-${format}`, folder, { recursive: true });
  const state = join(folder, "state.jsonl");
  writeFileSync(state, readFileSync(state, "utf8").replaceAll("/project", JSON.stringify(jeeves.cwd).slice(1, -1)));

  const outcome = await jeeves.run(["-p", "--resume", "kept", "--mode", "yolo"]);
  expect(outcome).toMatchObject({ code: 0, stdout: "Published.\n" });
  const [resumed, recalled] = server.requests.map(({ prompt }) => prompt);
  for (const known of [...own, "Now publish it.", "Run the tests", "The tests need no set-up", "(a, b) => a + b"]) {
    expect(resumed).toContain(known);
  }
  expect(resumed).toMatch(/<request>Now publish it\.<\/request>[\s\S]*tep 8\n.*\n→ UNKNOWN/);
  expect(resumed).not.toContain("first check 200");
  expect(recalled).toContain("first check 20\n");
});

test("a run in rewind format 1 is redone, and rewound to a request's snapshot, with its files", async () => {
  const jeeves = await served(["Fine."], { files: { a: "apple\n" } });
  chmodSync(join(jeeves.cwd, "a"), 0o644);
  const state = join(jeeves.home, ".local/state/jeevescli");
  cpSync("test/fixtures/formats/rewind-1/run", join(state, "runs/kept"), { recursive: true });
  cpSync("test/fixtures/formats/rewind-1/undo", projectFolder(join(state, "undo"), jeeves.cwd), { recursive: true });

  await jeeves.script(["/redo"], ["--resume", "kept"]);
  expect(jeeves.file("n200")).toBe("200\n");
  expect((await jeeves.run(["export", "kept"])).stdout).toContain("> Counted.");
  const { stdout } = await jeeves.script(["/rewind 2 both", "What now?", "/rewind 2 files"], ["--resume", "kept"]);
  expect(stdout).not.toContain("rebuilt");
  expect(jeeves.server.prompts[0]).toContain("Apples are red");
  expect(jeeves.server.prompts[0]).not.toContain("Bananas");
  expect([readdirSync(jeeves.cwd), jeeves.file("a")]).toEqual([["a"], "start\n"]);
});
