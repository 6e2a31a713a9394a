import { expect, test } from "vitest";
import { ModelError } from "../../../src/models/model.js";
import { call } from "../../support/agent.js";
import { family, run, setFile } from "./support.js";

const planned = (name: string, file: string) => call("plan_module", { name, file, brief: `Exports ${name}().` });
const TEST = setFile("test.js", 'require("assert").equal(require("./twice.js")(2), 4)');

function project(changes = {}, options = {}) {
  const scripts = {
    "Plan the project": [planned("sum", "sum.js") + planned("twice", "twice.js"), "CommonJS throughout."],
    'module "sum"': [setFile("sum.js", "module.exports = (a, b) => a + b")],
    'module "twice"': [setFile("twice.js", 'module.exports = (a) => require("./sum.js")(a, a)')],
    "Write tests": [TEST + run("node test.js"), "All pass."],
  };
  const it = family({ ...scripts, ...changes }, options);
  return { ...it, generate: () => it.use("generate_project", { spec: "A doubler." }) };
}

test("a specification becomes modules, each by its own agent, and tests that run", async () => {
  const { generate, has, prompts, events } = project();
  const { status, text } = await generate();
  expect([status, text.split("\n")[0]]).toEqual(["ok", "2 of 2 modules built; the tester's last command passed"]);
  expect(["sum.js", "twice.js", "test.js"].every(has)).toBe(true);
  expect(prompts['module "twice"'][0]).toMatch(/A doubler\..*CommonJS throughout\..*Exports sum\(\)/s);
  const names = events.flatMap((event) => (event.type === "child" ? [event.name] : []));
  expect([...new Set(names)].sort()).toEqual(["planner", "sum", "tester", "twice"]);
});

test.each([
  ["FAILED", [setFile("sum.js", "module.exports = () => 0") + TEST + run("node test.js"), "All pass."]],
  ["NOT tested", [TEST, "All pass."]],
  ["NOT tested", [TEST + run("node test.js"), setFile("sum.js", "broken"), "All pass."]],
])("the verdict is %s whatever the tester claims", async (verdict, replies) => {
  const { status, text } = await project({ "Write tests": replies }).generate();
  expect([status, text.split("\n")[0]]).toEqual(["failed", expect.stringContaining(verdict)]);
});

test("the tester is told of a module that did not arrive", async () => {
  const { generate, prompts } = project({ 'module "sum"': [new ModelError("fatal", "Down.")] });
  expect((await generate()).text).toMatch(/^1 of 2 modules built/);
  expect(prompts["Write tests"][0]).toContain("write them first: sum");
});

test("the planner is corrected when modules share a file or leave the project", async () => {
  const plan = [planned("sum", "sum.js") + planned("twice", "./sum.js") + planned("far", "../x.js"), "Done."];
  const { generate, prompts } = project({ "Plan the project": plan });
  expect((await generate()).text).toMatch(/^1 of 1 modules/);
  expect(prompts["Plan the project"][1]).toMatch(/belongs to the module sum.*outside the project/s);
});

test("without a plan, or in plan mode, nothing is built", async () => {
  expect((await project({ "Plan the project": ["Too vague."] }).generate()).text).toMatch(/No plan.*Too vague/s);
  const { generate, model } = project({}, { permissions: { mode: "plan" } });
  expect((await generate()).status).toBe("failed");
  expect(model.requests).toHaveLength(1);
});

test("planning, building and testing share one cost limit", async () => {
  const { generate, prompts } = project({}, { maxCost: 6, toolSettings: { agents: { concurrency: 1 } } });
  expect((await generate()).text).toContain("cost limit");
  expect(prompts["Write tests"]).toBeUndefined();
});
