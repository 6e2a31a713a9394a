import { expect, onTestFinished, test } from "vitest";
import * as flows from "../../src/flows/index.js";
import * as library from "../../src/index.js";
import { cli } from "../support/cli.js";
import { modelServer } from "../support/model-server.js";

// What the release offered. Later releases only add. `.ci/smoke` runs program.ts against the packed package.
const words = (text: string) => text.trim().split(/\s+/);
const AGENT_FLAGS = `-m --model --provider --base-url --budget --max-steps --max-cost --mode --profile --sandbox
  --allow --disallow --ask`;

test("the library keeps its exports", () => {
  const main = `AskUserTool CloseFileTool CodeSearch DeleteFileTool EditFileTool FindLikeTool Jeeves JeevesError
    ListFilesTool LoadTool ModelError NotesTool ReadFileTool RecallTool ScriptedModel SearchInFilesTool
    SetFileContentTool TerminalTool TodoTool Tool ToolError UsageError builtInTools defineTool mcpServer`;
  const ofFlows = `FlowError branch branchWhile chain chainWhile conditions parBranch parBranchWhile parDispatch
    promptFor promptWhile recombine singlePrompt treeOfThought`;
  expect(Object.keys(library)).toEqual(expect.arrayContaining(words(main)));
  expect(Object.keys(flows)).toEqual(expect.arrayContaining(words(ofFlows)));
});

test("the built-in tools keep their tags", () => {
  const tags = `read_file close_file set_file edit_file delete_file list_files search_in_files find_like terminal todo
    notes recall ask_user load_tool code outline edit_symbol edit_imports run_code web_fetch web_search system man_page
    system_info process_info installed_apps app system_control agents branch_self delegate self_info generate_project`;
  const offered = library.builtInTools.flatMap(({ name, actions = [] }) => [name, ...actions.map((one) => one.name)]);
  expect(offered).toEqual(expect.arrayContaining(words(tags)));
});

test.each([
  ["", `-p --print --json -c --continue -r --resume -v --version ${AGENT_FLAGS}`],
  ["api", "--help"],
  ["demo", "--help"],
  ["search", "--not --limit --lexical --json"],
  ["sessions", "--all --json"],
  ["tools", `--json ${AGENT_FLAGS}`],
  ["trust", "--help"],
  ["undo", "--diff"],
  ["batch", `--out --json --queue --withdraw --queue-name --concurrency --rpm ${AGENT_FLAGS}`],
  ["worker", `--queue --lease --queue-name --concurrency --rpm ${AGENT_FLAGS}`],
  ["acp", AGENT_FLAGS],
])("`jeeves %s` keeps its flags", async (command, flags) => {
  const { code, stdout } = await cli().run([command, "--help"].filter(Boolean));
  expect(code).toBe(0);
  expect(stdout).toContain(`Usage: jeeves ${command}`);
  expect(stdout.split(/[\s,]+/)).toEqual(expect.arrayContaining(words(flags)));
});

test("--json keeps its events, their fields and their order", async () => {
  const server = await modelServer([
    { status: 503, headers: { "retry-after": "0" } },
    { reasoning: "Hm.", text: "Writing.<set_file><name>a.txt</name><content>a\n</content></set_file>" },
    "<terminal><command>echo hi</command></terminal>",
    "<no_such_tool><a>1</a></no_such_tool>",
    "Done.",
  ]);
  onTestFinished(() => server.close());
  const { run } = cli({ config: { provider: "openai", model: "any", base_url: server.url, api_key: "dummy-key" } });
  const { code, stdout } = await run(["--json", "--mode", "yolo", "Write a.txt"]);
  const events = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

  const [text, count] = [expect.any(String), expect.any(Number)];
  const tokens = { input: count, output: count, cacheRead: count, cacheWrite: count };
  const usage = expect.objectContaining({ ...tokens, cost: null, estimated: true });
  const change = { path: text, diff: text };
  const released = [
    { type: "session", id: text },
    { type: "step_start", step: 1, tokens: count, budget: count },
    { type: "retry", attempt: 1, delayMs: count, reason: text },
    { type: "reasoning", text: "Hm." },
    { type: "text", text },
    { type: "call_start", id: "1.1", tool: "set_file", args: { name: "a.txt", content: "a\n" }, summary: "a.txt" },
    { type: "call_end", id: "1.1", tool: "set_file", status: "ok", text, details: expect.objectContaining({ change }) },
    { type: "step_end", step: 1 },
    { type: "usage", usage, total: usage },
    { type: "call_end", id: "2.1", tool: "terminal", details: expect.objectContaining({ exitCode: 0 }) },
    { type: "notice", level: "info", text },
    { type: "run_end", status: "answered", answer: "Done.", steps: 4, usage },
  ].map((event) => expect.objectContaining(event));
  let rest = events;
  for (const event of released) {
    expect(rest).toContainEqual(event);
    rest = rest.slice(rest.findIndex((one) => event.asymmetricMatch(one)) + 1);
  }
  expect([code, rest]).toEqual([0, []]);
});
