import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as z from "zod";
import { builtInTools } from "../../tools/index.js";
import { call, harness } from "../support/agent.js";
import { cli } from "../support/cli.js";
import { modelServer } from "../support/model-server.js";
import { entry, loadTool, tool } from "../support/tools.js";

const END = { type: "end", reason: "complete" } as const;
const native = (name: string, args: unknown = {}) =>
  ({ type: "call", name, arguments: typeof args === "string" ? args : JSON.stringify(args) }) as const;
const add = () =>
  tool("add", {
    parameters: z.object({ terms: z.array(z.number()) }),
    execute: ({ terms }) => `${terms[0] + terms[1]}`,
  });

test.each(["anthropic", "openai"])(
  "on %s, native calls do the work, and each request is one message",
  async (provider) => {
    const calls = [{ name: "set_file", arguments: JSON.stringify({ name: "a.txt", content: "</content> & <b>\n" }) }];
    const server = await modelServer([{ calls }, "Written."]);
    const config = {
      provider,
      base_url: server.url,
      api_key: "dummy",
      model: "m",
      native_tools: true,
      mode: "auto-edit",
    };
    const { run, cwd } = cli({ config });
    expect(await run(["-p", "write it"])).toMatchObject({ code: 0, stdout: "Written.\n" });
    await server.close();
    expect(readFileSync(join(cwd, "a.txt"), "utf8")).toBe("</content> & <b>\n");
    for (const { body } of server.requests) {
      expect(body.messages.map(({ role }) => role).filter((role) => role !== "system")).toEqual(["user"]);
      expect(body.tools.map((tool) => (tool.function ?? tool).name)).toContain("set_file");
    }
  },
);

test("the provider is given the tools that XML would describe, and the prompt does not repeat them", async () => {
  const { agent } = harness({ tools: builtInTools });
  const xml = await agent.previewPrompt();
  agent.configure({ nativeTools: true });
  const { system, tools } = await agent.previewPrompt();
  const core = builtInTools.filter(({ core }) => core).map(({ name }) => name);
  expect(xml.tools).toBeUndefined();
  expect(tools.map(({ name }) => name)).toEqual(core);
  for (const { name, parameters } of tools) {
    expect(xml.system).toContain(`<${name}>`);
    expect(system).not.toContain(`<${name}>`);
    expect(parameters.type).toBe("object");
  }
});

test("a tool's schema and plain description reach the provider", async () => {
  const { agent } = harness({ tools: [add()], nativeTools: true });
  const properties = { terms: { type: "array", items: { type: "number" } } };
  expect((await agent.previewPrompt()).tools).toEqual([
    { name: "add", description: "The use of add.", parameters: { type: "object", properties, required: ["terms"] } },
  ]);
});

test("calls made side by side all run, even stopping ones", async () => {
  const { step } = harness({ tools: [add()], nativeTools: true });
  const results = await step([native("add", { terms: [1, 2] }), native("add", { terms: [3, 4] }), END]);
  expect(results.map(({ text }) => text)).toEqual(["3", "7"]);
});

test("load_tool adds an on-demand tool to the provider's list", async () => {
  const { step, model } = harness({ tools: [...loadTool, entry("clock")], nativeTools: true });
  await step([native("load_tool", { name: "clock" }), END]);
  expect(await step([native("clock"), END])).toMatchObject([{ text: "clock ran" }]);
  expect(model.requests.map(({ tools }) => tools.map(({ name }) => name))).toEqual([
    ["load_tool"],
    ["load_tool", "clock"],
  ]);
});

test("native calls are validated and approved like any other", async () => {
  const { step } = harness({ tools: [add(), tool("fire", { effect: "execute" })], nativeTools: true, permissions: {} });
  expect((await step([native("add"), END]))[0].text).toContain("<terms> is missing");
  expect(await step([native("fire"), END])).toMatchObject([{ status: "refused" }]);
  expect((await step([native("ghost"), END]))[0].text).toContain("There is no tool named ghost");
});

test("arguments that are not JSON get a correction, and are not taken for the answer", async () => {
  const { agent, prompt } = harness({ tools: [add()], nativeTools: true, replies: [[native("add", "{terms"), END]] });
  expect((await agent.respondOnce()).answer).toBeUndefined();
  expect(await prompt()).toContain("were not a JSON object");
});

test("either form is understood whichever is set", async () => {
  const args = { terms: [1, 2] };
  expect(await harness({ tools: [add()], nativeTools: true }).step(call("add", args))).toMatchObject([{ text: "3" }]);
  expect(await harness({ tools: [add()] }).step([native("add", args), END])).toMatchObject([{ text: "3" }]);
});
