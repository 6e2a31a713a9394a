import { expect, onTestFinished, test } from "vitest";
import * as flows from "../../src/flows/index.js";
import { ModelError } from "../../src/models/model.js";
import { agentThat, COUNT, latch, responsesOf } from "./support.js";

const { branch, branchWhile, chain, conditions, parBranch, parBranchWhile, parDispatch, recombine } = flows;
const { singlePrompt, treeOfThought } = flows;
const echo = (directive: string) => (directive === "bad" ? new ModelError("fatal", "No.") : `re ${directive}`);

test("branches start from one state, see nothing of each other, and leave the agent where it was", async () => {
  const { agent, model } = agentThat((directive, prompt) => (prompt.includes("Counted 0.") ? COUNT : echo(directive)));
  await singlePrompt(agent, "start");
  const nodes = await branch(agent, ["a", "b"]);
  expect(responsesOf(nodes)).toEqual(["re a", "re b"]);
  expect(model.prompts.at(-1)).toContain("Counted 1.");
  expect(model.prompts.at(-1)).not.toContain("re a");
  expect(nodes[0]?.parent).toBe(nodes[1]?.parent);
  expect(nodes[0]?.parent?.response).toBe("re start");
  expect(agent.primeDirective).toBe("start");
});

test("results keep their order when a later branch ends first", async () => {
  const second = latch();
  const { agent } = agentThat(async (directive) => {
    if (directive === "slow") await second.opened;
    return directive;
  });
  agent.on((event) => event.type === "child" && event.event.type === "run_end" && second.open());
  expect(responsesOf(await parBranch(agent, ["slow", "quick"]))).toEqual(["slow", "quick"]);
});

test.each([
  [parBranch, 3],
  [parBranchWhile, 3],
  [branch, 1],
  [branchWhile, 1],
])("%o keeps %i branches at work", async (flow, expected) => {
  const { agent } = agentThat(echo);
  let [working, most] = [0, 0];
  agent.on((outer) => {
    if (outer.type !== "child") return;
    if (outer.event.type === "step_start") most = Math.max(most, ++working);
    if (outer.event.type === "run_end") working--;
  });
  await flow(agent, [..."abcdefghijklmnop"], { concurrency: 3 });
  expect(most).toBe(expected);
});

test("a failed branch carries its error and spoils no other", async () => {
  const nodes = await parBranch(agentThat(echo).agent, ["a", "bad", "c"]);
  expect(responsesOf(nodes)).toEqual(["re a", "", "re c"]);
  expect(nodes.map(({ error }) => error?.message)).toEqual([undefined, "No.", undefined]);
});

test("each branch goes on until its own condition holds", async () => {
  const { agent } = agentThat((directive) => (directive === "slow" ? "not yet" : "DONE"));
  const nodes = await parBranchWhile(agent, ["slow", "quick"], { until: conditions.saidDone });
  expect(nodes).toMatchObject([
    { prompt: "slow", response: "DONE", usage: { cost: 2 } },
    { prompt: "quick", response: "DONE", usage: { cost: 1 } },
  ]);
});

test("branches share one cost limit, and their spending is the agent's", async () => {
  const { agent } = agentThat(echo);
  const nodes = await branch(agent, ["a", "b", "c"], { maxCost: 2 });
  expect(nodes.map(({ error }) => error?.status)).toEqual([undefined, undefined, "limit"]);
  expect(nodes[2]?.error?.message).toContain("$2");
  expect(agent.usage.cost).toBe(2);
});

test("cancelling stops the branch under way and those not begun, and keeps those that ended", async () => {
  const stop = new AbortController();
  const { agent, model } = agentThat((directive) => {
    if (directive !== "hangs") return directive;
    stop.abort();
    return latch().opened.then(String);
  });
  const nodes = await branch(agent, ["a", "hangs", "c"], { signal: stop.signal });
  expect(nodes.map(({ error }) => error?.status)).toEqual([undefined, "interrupted", "interrupted"]);
  expect(model.requests).toHaveLength(2);
});

test("an instruction has the model combine the branches, the failed ones named", async () => {
  const { agent, model } = agentThat((directive) => (directive.startsWith("Choose") ? "a wins" : echo(directive)));
  const node = await treeOfThought(agent, ["a", "bad"], "Choose one.");
  expect(model.prompts.at(-1)).toMatch(/Choose one\..*re a.*did not finish: No\./s);
  expect(node.response).toBe("a wins");
  expect(node.sources?.map(({ prompt }) => prompt)).toEqual(["a", "bad"]);
});

test("a function's conclusion costs no request, and is the last answer in the next prompt", async () => {
  const { agent, model } = agentThat(echo);
  const long = "so ".repeat(200);
  const node = await recombine(agent, await branch(agent, ["a", "b"]), (responses) => long + responses.join(" + "));
  expect(node).toMatchObject({ response: `${long}re a + re b`, answered: true });
  expect(model.requests).toHaveLength(2);
  await singlePrompt(agent, "next");
  expect(model.prompts[2]).toContain(node.response);
});

test("choosing a node takes the agent to it, with the cost of all branches", async () => {
  const { agent } = agentThat(echo);
  await treeOfThought(agent, ["a", "b"], (_, nodes) => nodes[1]);
  expect(agent.primeDirective).toBe("b");
  expect(agent.usage.cost).toBe(2);
});

test("a tree that cannot conclude throws with its branches", async () => {
  const spent = await treeOfThought(agentThat(echo).agent, ["a", "b"], "Choose.", { maxCost: 2 }).catch((e) => e);
  expect(spent.status).toBe("limit");
  expect(responsesOf(spent.nodes).slice(0, 2)).toEqual(["re a", "re b"]);
  await expect(treeOfThought(agentThat(echo).agent, ["bad"], "Choose.")).rejects.toThrow("no finished branch");
});

test("parDispatch gives each agent's value or error, in order", async () => {
  const agents = [agentThat(() => "one").agent, agentThat(() => echo("bad")).agent, agentThat(() => "three").agent];
  const results = await parDispatch(agents, (agent) => singlePrompt(agent, "Go"));
  expect(results.map(({ value, error }) => value?.response ?? error?.message)).toEqual(["one", "No.", "three"]);
  await expect(parDispatch([agents[0], agents[0]], async () => {})).rejects.toThrow("different agents");
});

test("the limits of parDispatch reach the flows inside it without being passed on", async () => {
  const [first, second] = [agentThat(echo), agentThat(echo)];
  const work = (agent) => chain(agent, ["a", "b"]);
  const results = await parDispatch([first.agent, second.agent], work, { maxCost: 3, concurrency: 1 });
  expect(results.map(({ error }) => error?.status)).toEqual([undefined, "limit"]);
  expect(second.model.requests).toHaveLength(1);

  const stop = new AbortController();
  const { agent, model } = agentThat(echo);
  agent.on((event) => event.type === "run_end" && stop.abort());
  expect((await parDispatch([agent], work, { signal: stop.signal }))[0]?.error?.status).toBe("interrupted");
  expect(model.requests).toHaveLength(1);
});

test.each([
  [(agent) => parBranch(agent, ["a"], { fork: () => agent }), "a new Jeeves"],
  [(agent, other = agent.fork()) => parBranch(agent, ["a", "b"], { fork: () => other }), "a new Jeeves"],
  [(agent) => parBranch(agent, ["a"], { fork: async () => agent.fork() }), "a new Jeeves"],
  [(agent) => branchWhile(agent, ["a"], conditions.saidDone), "options as an object"],
  [(agent) => recombine(agent, ["an answer"], "Sum up."), "array of nodes"],
  [() => parDispatch([{}], async () => {}), "different agents"],
])("bad arguments for branches are refused before any request (%#)", async (start, problem) => {
  const { agent, model } = agentThat(echo);
  await expect(start(agent)).rejects.toThrow(problem);
  expect(model.requests).toEqual([]);
});

test("many branches at once raise no warning of a leak", async () => {
  const warnings: Error[] = [];
  const note = (warning: Error) => warnings.push(warning);
  process.on("warning", note);
  onTestFinished(() => void process.off("warning", note));
  const all = latch();
  let waiting = 0;
  const { agent } = agentThat(() => {
    if (++waiting === 20) all.open();
    return all.opened.then(() => "ok");
  });
  await parBranch(agent, Array(20).fill("a"), { concurrency: 20 });
  await new Promise(setImmediate);
  expect(warnings).toEqual([]);
});
