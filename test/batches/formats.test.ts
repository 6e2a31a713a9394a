import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { Jeeves } from "../../src/agent/jeeves.js";
import { Checkouts } from "../../src/batches/checkouts.js";
import { Fuse } from "../../src/batches/fuse.js";
import { runJob } from "../../src/batches/job.js";
import { OUTCOME } from "../../src/batches/outcome.js";
import { JOB_DATA } from "../../src/batches/queue/job-data.js";
import { Results } from "../../src/batches/results.js";
import { checkStored } from "../../src/batches/stored.js";
import { fingerprintOf } from "../../src/batches/task.js";
import { ScriptedModel } from "../../src/models/scripted.js";
import { fileTools } from "../../tools/files/index.js";
import { call } from "../support/agent.js";
import { git, repository } from "../support/git.js";
import { scratch } from "../support/scratch.js";

const fixture = (name: string) =>
  JSON.parse(readFileSync(new URL(`../fixtures/formats/${name}.json`, import.meta.url), "utf8"));
const TASK = { id: "done", task: "Greet everyone.", repo: "/srv/app", ref: "HEAD" };

function resultsWith(result: object) {
  const results = new Results(scratch({ "done.json": JSON.stringify(result) }));
  onTestFinished(results.close);
  return results;
}

test("a result in format 1 opens, and one in a later format asks for an upgrade", () => {
  expect(resultsWith(fixture("batch-result-1")).read(TASK)).toMatchObject({
    status: "answered",
    cost: 0.02,
    patch: "done.patch",
  });
  expect(() => resultsWith({ version: 2 }).read(TASK)).toThrow("later Jeeves");
});

test("a task goes on from progress in format 1", async () => {
  const repo = repository({ "README.md": "Hello\n" });
  const saved = fixture("batch-progress-1");
  saved.checkpoint.commit = git(repo, "rev-parse", "HEAD");
  const parts = Object.fromEntries(Object.entries(saved).map(([name, value]) => [name, JSON.stringify(value)]));
  const client = new ScriptedModel([
    call("edit_file", { name: "out.txt", old_text: "begun", new_text: "ended" }),
    "Greeted.",
  ]);
  const outcome = await runJob({
    task: { ...TASK, repo },
    store: { load: async () => parts, async save() {} },
    checkouts: new Checkouts(scratch(), { PATH: process.env.PATH }),
    fuse: new Fuse(),
    signal: new AbortController().signal,
    createAgent: async (placement) => new Jeeves({ ...placement, client, tools: fileTools }),
  });
  expect(outcome).toMatchObject({ status: "answered", steps: 3 });
  expect(client.prompts[0]).toMatch(/Greet the user\..*Created out\.txt/s);
  expect(Buffer.from(outcome.patch, "base64").toString()).toContain("+a ended");
});

test("a job and its outcome in format 1 open", () => {
  const { data, returnvalue } = fixture("queue-job-1");
  expect(checkStored(JOB_DATA, data, "The job")).toEqual(data);
  expect(checkStored(OUTCOME, returnvalue, "The result")).toEqual(returnvalue);
});

test("a task keeps the fingerprint that names its job and its progress", () => {
  expect(fingerprintOf(TASK)).toBe("f6bfcd288572b393a75beb21");
});
