import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { call } from "../../support/agent.js";
import { cli } from "../../support/cli.js";
import { modelServer } from "../../support/model-server.js";
import { edit } from "./support.js";

test("in a conversation, the user sees a branch's work, approves it, and can undo it", async () => {
  const branch = call("branch_self", { prompt: "Fix f", write: true });
  const server = await modelServer([branch, edit("f", "old", "new"), "Fixed.", "All is well."]);
  onTestFinished(() => server.close());
  const jeeves = cli({ files: { f: "old\n" }, config: { base_url: server.url, model: "test", api_key: "dummy" } });
  const terminal = jeeves.terminal(["Fix it"]);
  await terminal.waitFor(/Allow branch 1 › edit_file.*1\. Yes/s);
  terminal.send("");
  expect(await terminal.waitFor(/Allow branch_self.*1\. Yes/s)).toContain("branch 1 › edit_file f");
  terminal.send("");
  await terminal.waitFor("All is well.");
  const text = () => readFileSync(join(jeeves.cwd, "f"), "utf8");
  expect(text()).toBe("new\n");
  await jeeves.run(["undo"]);
  expect(text()).toBe("old\n");
});
