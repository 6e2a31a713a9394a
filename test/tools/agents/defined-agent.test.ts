import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { read, shell, write } from "../../cli/support.js";
import { call } from "../../support/agent.js";
import { extended } from "../user/support.js";

const PATH = "../../.claude/agents/reviewer.md";
const agent = (fields = "") =>
  `---\nname: code-reviewer\ndescription: Reviews code\nmodel: sonnet\n${fields}\n---\nBe STRICT.`;
const task = call("code-reviewer", { task: "Check a.js" });

test.each([
  ["its own tag", task],
  ["delegate", call("delegate", { name: "code-reviewer", message: "Check a.js" })],
])("an agent in .claude/agents is called by %s, and works in its role with only its tools", async (_, reply) => {
  const replies = [reply, write("b.js", "x"), read("a.js"), "It is fine."];
  const jeeves = await extended({ [PATH]: agent("tools: Read, Grep") }, replies, { files: { "a.js": "CONTENT" } });
  expect(await jeeves.calls("--mode", "yolo")).toMatchObject([{ text: "code-reviewer answered\nIt is fine." }]);
  const [first, child, , informed, last] = jeeves.server.requests.map(({ prompt }) => prompt);
  expect(first).toContain("code-reviewer (sub-agent: Reviews code)");
  expect(child).toMatch(/<search_in_files>.*Be STRICT\..*Check a\.js/s);
  expect(child).not.toMatch(/<(set_file|terminal)>/);
  expect(informed).toContain("CONTENT");
  expect(last).not.toMatch(/STRICT|CONTENT/);
  expect(existsSync(join(jeeves.cwd, "b.js"))).toBe(false);
});

test("an agent has its parent's tools but for those it disallows, and stops at its maxTurns", async () => {
  const jeeves = await extended({ [PATH]: agent("disallowedTools: [Bash]\nmaxTurns: 1") }, [task, read("a.js")]);
  expect(await jeeves.calls()).toMatchObject([{ status: "failed", text: expect.stringContaining("stopped short") }]);
  expect(jeeves.server.requests[1].prompt.match(/<(set_file|terminal)>/g)).toEqual(["<set_file>"]);
});

test("an agent may be given one tool of an MCP server", async () => {
  const mcpServers = { shop: { command: process.execPath, args: [resolve("examples/extensions/mcp-server.js")] } };
  const replies = [task, "<shop__total><lines><price>2</price><count>3</count></lines></shop__total>", "Six."];
  const jeeves = await extended({ [PATH]: agent("tools: mcp__shop__total") }, replies, { config: { mcpServers } });
  const { stdout } = await jeeves.run(["--json", "go", "--allow", "shop"]);
  expect(stdout).toMatch(/"tool":"shop__total","status":"ok"/);
});

test("an agent that is given some commands can run no other, even in yolo mode", async () => {
  const commands = ["git init -q repo", "touch a", "git --version; touch b", "git --version > c", "git $(touch d)"];
  const jeeves = await extended({ [PATH]: agent("tools: Bash(git:*), Read") }, [task, ...commands.map(shell)]);
  await jeeves.run(["-p", "go", "--mode", "yolo"]);
  expect(readdirSync(jeeves.cwd)).toEqual(["repo"]);
  expect(jeeves.server.requests[3].prompt).toContain("only these commands");
});

test("an agent's disallowed commands and paths hold, and leave it the rest of those tools", async () => {
  const replies = [task, shell("touch a"), shell("mkdir b"), write("c.lock", "x"), write("d", "x")];
  const jeeves = await extended({ [PATH]: agent("disallowedTools: Bash(touch:*), Edit(*.lock)") }, replies);
  await jeeves.run(["-p", "go", "--mode", "yolo"]);
  expect(readdirSync(jeeves.cwd)).toEqual(["b", "d"]);
});

test("an agent in plan mode changes nothing, and what its file asks for in vain is named", async () => {
  const fields = "tools: Reed, Write, WebFetch(domain:a.example)\npermissionMode: plan";
  const jeeves = await extended({ [PATH]: agent(fields) }, [task, write("a", "x")]);
  const { stderr } = await jeeves.run(["-p", "go", "--mode", "yolo"]);
  expect(stderr).toContain("code-reviewer, model, tools: Reed, tools: WebFetch(domain:a.example) have no effect.");
  expect(readdirSync(jeeves.cwd)).toEqual([]);
});

test("an agent whose rule is malformed is skipped, and not given the whole tool", async () => {
  const jeeves = await extended({ [PATH]: agent("tools: Bash(git log") });
  expect((await jeeves.run(["-p", "go"])).stderr).toMatch(/Skipped .*"Bash\(git log" is not a permission rule/);
});
