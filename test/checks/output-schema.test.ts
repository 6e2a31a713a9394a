import { describe, expect, test } from "vitest";
import * as z from "zod";
import { runTyped } from "../../src/agent/run-typed.js";
import { eventsIn, served } from "../cli/support.js";
import { harness } from "../support/agent.js";

const SCHEMA = {
  type: "object",
  properties: { bugs: { type: "integer" } },
  required: ["bugs"],
  additionalProperties: false,
};
const files = { "schema.json": JSON.stringify(SCHEMA) };
const ARGS = ["-p", "count", "--output-schema", "schema.json"];

describe("runTyped", () => {
  test("gives the value that zod makes of the answer, and leaves the agent as it was", async () => {
    const { agent, prompt } = harness({ replies: ['{"tags": 3}', '{"tags": "a,b"}'] });
    const result = await runTyped(agent, z.object({ tags: z.string().transform((text) => text.split(",")) }));
    expect(result).toMatchObject({ status: "answered", steps: 2, output: { tags: ["a", "b"] } });
    expect(await prompt()).toContain("/tags: Invalid input: expected string");
    expect(await prompt()).not.toContain('"properties"');
  });

  test.each([
    [
      {
        $schema: "http://json-schema.org/draft-07/schema#",
        definitions: { n: { minimum: 1 } },
        $ref: "#/definitions/n",
      },
      0,
      1,
    ],
    [{ $schema: "https://json-schema.org/draft/2020-12/schema", prefixItems: [{ type: "string" }] }, [1], ["a"]],
    [{ items: [{ type: "string" }] }, [1], ["a"]],
    [{ type: "string", format: "date" }, "soon", "2030-01-31"],
    [{ enum: [null, false] }, true, null],
  ])("holds the answer to %j", async (schema, wrong, right) => {
    const { agent } = harness({ replies: [JSON.stringify(wrong), JSON.stringify(right)] });
    expect(await runTyped(agent, schema)).toMatchObject({ steps: 2, output: right });
  });
});

describe("--output-schema", () => {
  test("the model is shown the schema and corrected, and only the JSON is printed", async () => {
    const fenced = 'Here it is:\n```json\n{"bugs": 12345678901234567890}\n```';
    const jeeves = await served(["Two bugs.", '{"bugs": 2, "mood": 1}', fenced], { files });
    expect(await jeeves.run(ARGS)).toMatchObject({ code: 0, stdout: '{"bugs": 12345678901234567890}\n' });
    const [first, second, third] = jeeves.server.requests;
    expect(JSON.stringify(first.body)).toContain("additionalProperties");
    expect(second.prompt).toContain("It is not JSON");
    expect(third.prompt).toContain('must NOT have additional properties ("mood")');
  });

  test("control characters in a string reach a program as they were", async () => {
    const jeeves = await served(['"a\u009bb\\n"'], { files: { "schema.json": "{}" } });
    expect((await jeeves.run(ARGS)).stdout).toBe('"a\\u009bb\\n"\n');
  });

  test("a model that never fits ends with exit code 3 and nothing on stdout", async () => {
    const jeeves = await served(Array(4).fill("{}"), { files });
    const outcome = await jeeves.run(ARGS);
    expect(outcome).toMatchObject({ code: 3, stdout: "", stderr: expect.stringContaining("required property 'bugs'") });
  });

  test("a finished run's prose is asked for again as JSON, which the last event holds", async () => {
    const jeeves = await served(["Two bugs.", '```\n{"bugs":2}\n```'], { files });
    await jeeves.run(["-p", "count"]);
    const { stdout } = await jeeves.run(["--json", "-c", "--output-schema", "schema.json"]);
    expect(eventsIn(stdout).at(-1)).toMatchObject({ type: "run_end", answer: '{"bugs":2}' });
  });

  test.each([
    [undefined, /schema\.json/],
    ["{", /not JSON/],
    ["[]", /must be an object/],
    ['{"type": "text"}', /not a valid JSON Schema/],
    ['{"name": "bugs", "schema": {"type": "object"}}', /only what stands under "schema"/],
    ['{"$ref": "other.json"}', /can't resolve reference other\.json/],
  ])("the schema %s is refused before any request", async (text, message) => {
    const jeeves = await served([], { files: text ? { "schema.json": text } : {} });
    expect(await jeeves.run(ARGS)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
    expect(jeeves.server.requests).toEqual([]);
  });
});
