import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { call } from "../support/agent.js";
import { cli, eventually } from "../support/cli.js";
import { git, gitState } from "../support/git.js";
import { canConfine } from "../support/sandbox.js";
import { batch, never, threeSteps } from "./support.js";

const BATCH = ["batch", "tasks.jsonl"];

test("each task gets its own checkout, and a patch, an answer, a status and a cost", async () => {
  const { jeeves, repo, result, patched } = await batch(["a", "b/c"]);
  const before = gitState(repo);
  const { code, stdout, stderr } = await jeeves.run(BATCH);
  expect([code, stdout]).toEqual([0, "2 tasks: 2 answered · $0.06\n"]);
  expect(stderr).toMatch(/\[2\/2\] .* answered \(3 steps, \$0\.03\)/);
  expect(result("a")).toMatchObject({ id: "a", status: "answered", answer: "Did a.", cost: 0.03, steps: 3 });
  expect([patched("a"), patched("b%2Fc")]).toEqual(["a ended\n", "b/c ended\n"]);
  expect([gitState(repo), git(repo, "status", "--porcelain")]).toEqual([before, ""]);
});

test("it says when a repository has changes that its tasks will lack", async () => {
  const { jeeves, repo } = await batch(["a"], () => "Nothing to do.");
  writeFileSync(join(repo, "staged"), "new\n");
  git(repo, "add", "staged");
  expect((await jeeves.run(BATCH)).stderr).toContain(`${repo} has uncommitted changes`);
  expect((await jeeves.run(BATCH)).stderr).not.toContain("uncommitted");
});

test("run again, it skips what is finished, and does what is new or has changed", async () => {
  const { jeeves, repo, list, stepsOf, result } = await batch(["a", "b"], ({ task }) => `Did ${task}.`);
  await jeeves.run(BATCH);
  list([
    { id: "a", task: "a", repo },
    { id: "b", task: "b2", repo },
    { id: "c", task: "c", repo },
  ]);
  const { stdout } = await jeeves.run([...BATCH, "--json"]);
  expect(["a", "b2", "c"].map(stepsOf)).toEqual([[1], [1], [1]]);
  expect(result("b").answer).toBe("Did b2.");
  expect(
    stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).id)
      .sort(),
  ).toEqual(["a", "b", "c"]);
});

test("a bad line, repository or ref is named before anything starts", async () => {
  const { jeeves, repo, list, turns, out } = await batch([]);
  list([
    { id: "a", task: "a", repo },
    { id: "b", task: "b", repo, ref: "nope" },
    { id: "c", task: "c", repo: "gone" },
  ]);
  const { code, stderr } = await jeeves.run(BATCH);
  expect(stderr).toMatch(/line 2: .* no commit, branch or tag named nope.*line 3: .*gone is not a git repository/s);
  expect([code, turns, existsSync(out)]).toEqual([2, [], false]);
});

test("a ref is checked out from a folder or a URL, and a repository that cannot be fetched fails alone", async () => {
  const { jeeves, repo, list, result } = await batch([], () => "Nothing to do.");
  const first = git(repo, "rev-parse", "HEAD");
  git(repo, "tag", "-am", "One", "v1");
  git(repo, "commit", "--allow-empty", "-qm", "Second");
  const url = `file://${repo}`;
  const refs = [
    [repo, "v1"],
    [url, "v1"],
    [url, first],
    [url, first.slice(0, 8)],
    [url, "HEAD~1"],
    [url, "main"],
    [`${url}-gone`, "main"],
  ];
  list(refs.map(([repo, ref], id) => ({ id, task: "Look", repo, ref })));
  expect((await jeeves.run(BATCH)).code).toBe(1);
  expect([..."012345"].map((id) => result(id).commit)).toEqual([
    ...Array(5).fill(first),
    git(repo, "rev-parse", "HEAD"),
  ]);
  expect(result("6")).toMatchObject({ status: "failed", reason: expect.stringContaining("git:") });
});

test("the patch holds what commands wrote, byte for byte, even if the agent committed it", async () => {
  const command =
    "printf 'caf\\351\\n' > README.md; printf '\\0\\1' > bin; git add -A; git -c user.name=a -c user.email=a@b commit -qm x";
  const { jeeves, patched } = await batch(["a"], ({ step }) => (step === 1 ? call("terminal", { command }) : "Done."));
  await jeeves.run([...BATCH, "--mode", "yolo"]);
  expect([patched("a", "README.md"), patched("a", "bin")]).toEqual(["café\n", "\0\x01"]);
});

test("commands are refused unless allowed, and the summary says so", async () => {
  const { jeeves, result } = await batch(["a"], ({ step }) =>
    step === 1 ? call("terminal", { command: "touch x" }) : "No.",
  );
  expect((await jeeves.run(BATCH)).stdout).toContain("Refused 1 call");
  expect(result("a").refused).toBe(1);
});

test("a checkout's AGENTS.md is read, and its settings and tools are not", async () => {
  const { jeeves, repo, turns } = await batch(["a"], () => "Done.");
  writeFileSync(join(repo, "AGENTS.md"), "Indent with seven spaces.");
  writeFileSync(join(repo, ".mcp.json"), '{"mcpServers":{"smuggled":{"command":"true"}}}');
  git(repo, "add", "-A");
  git(repo, "commit", "-qm", "More");
  await jeeves.run(BATCH);
  expect(turns[0].prompt).toContain("seven spaces");
  expect(turns[0].prompt).not.toContain("smuggled");
});

test.each([
  ["--max-steps", "2"],
  ["--max-cost", "0.02"],
])("%s holds for each task, which keeps its patch", async (...limit) => {
  const { jeeves, result, patched } = await batch(["a", "b"]);
  expect((await jeeves.run([...BATCH, ...limit])).code).toBe(3);
  expect([result("a").status, result("b").steps, patched("b")]).toEqual(["limit", 2, "b ended\n"]);
});

test.each(["SIGINT", "SIGKILL"] as const)(
  "after %s, a task goes on from its last step, and can recall it",
  async (signal) => {
    let stopped = false;
    const { jeeves, stepsOf, patched, result, turns } = await batch(["a"], (turn) => {
      if (turn.step === 2 && !stopped) return never();
      return turn.step === 3 ? call("recall", { step: 1 }) : threeSteps(turn);
    });
    const { child, done } = jeeves.start(BATCH);
    await eventually(() => expect(stepsOf("a")).toEqual([1, 2]));
    expect((await jeeves.run(BATCH)).stderr).toContain(`process ${child.pid}`);
    child.kill(signal);
    await done;
    stopped = true;
    expect((await jeeves.run(BATCH)).code).toBe(0);
    expect([stepsOf("a"), patched("a"), result("a").cost]).toEqual([[1, 2, 2, 3, 4], "a ended\n", 0.04]);
    expect(turns.at(-1).prompt).toMatch(/fresh checkout.*> recall.*a begun/s);
    expect(readdirSync(join(jeeves.home, ".cache/jeevescli/checkouts", hostname()))).toEqual([]);
  },
);

test("a failed task spoils no other, and resumes where it failed", async () => {
  let down = true;
  const { jeeves, stepsOf, result, patched } = await batch(["a", "b"], (turn) =>
    down && turn.task === "a" && turn.step === 2 ? { status: 500 } : threeSteps(turn),
  );
  expect((await jeeves.run(BATCH)).code).toBe(1);
  expect([result("a").status, patched("a"), result("b").status]).toEqual(["failed", "a begun\n", "answered"]);
  down = false;
  expect((await jeeves.run(BATCH)).code).toBe(0);
  expect([stepsOf("a"), stepsOf("b")]).toEqual([
    [1, 2, 2, 3],
    [1, 2, 3],
  ]);
});

test("a bad key stops the batch after three tasks", async () => {
  const { jeeves, turns } = await batch([..."abcdefgh"], () => ({ status: 401 }));
  const { code, stderr, stdout } = await jeeves.run([...BATCH, "--concurrency", "1"]);
  expect([code, turns.length]).toEqual([1, 3]);
  expect(stderr).toMatch(/3 tasks in a row.*Check the key/);
  expect(stdout).toContain("3 failed, 5 unfinished");
});

test("a file in the output folder that is not a result is left alone", async () => {
  const { jeeves, out } = await batch(["package"]);
  mkdirSync(out);
  writeFileSync(join(out, "package.json"), "{}");
  expect((await jeeves.run(BATCH)).stderr).toContain("is not Jeeves's");
  expect(readFileSync(join(out, "package.json"), "utf8")).toBe("{}");
});

test("a terminal shows a bar while tasks are under way", async () => {
  const { jeeves } = await batch(["a", "b"], ({ task }) => (task === "a" ? "Done." : never()));
  expect(await jeeves.terminal(BATCH).waitFor(/█{12}░{12} 1\/2 \$0\.01/)).toContain("[1/2] a answered");
});

test.each([
  [["--concurrency", "0"], "whole number"],
  [["--withdraw"], "needs --queue"],
  [["--out", "tasks.jsonl"], "Choose a folder with --out"],
  [["--queue", "localhost"], "redis://"],
  [["--queue", ""], "redis://"],
  [["--queue", "redis://localhost", "--model", "x"], "give --model to each worker"],
])("%j is bad usage", async (flags, problem) => {
  const { code, stderr } = await (await batch(["a"])).jeeves.run([...BATCH, ...flags]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(problem)]);
});

test("a task's sub-agents spend from its limit, and their changes are in its patch", async () => {
  const { jeeves, result, patched, turns } = await batch(["a"], ({ task, prompt }) => {
    if (task === "a") return call("branch_self", { prompt: "#write", write: true });
    return prompt.includes("Created") ? "Written." : call("set_file", { name: "out.txt", content: "by a branch\n" });
  });
  await jeeves.run([...BATCH, "--max-cost", "0.025"]);
  expect([result("a").status, turns.length, patched("a")]).toEqual(["limit", 3, "by a branch\n"]);
});

test.skipIf(!canConfine)(
  "in the sandbox, a task's commands write in its checkout and not in the repository",
  async () => {
    const { jeeves, repo, patched } = await batch(["a"], ({ step }) => {
      const command = `git log --format=%s > out.txt; touch ${repo}/escaped`;
      return step === 1 ? call("terminal", { command }) : "Done.";
    });
    await jeeves.run([...BATCH, "--mode", "yolo", "--sandbox"]);
    expect([patched("a"), existsSync(join(repo, "escaped"))]).toEqual(["First\n", false]);
    expect(readFileSync(join(jeeves.cwd, "tasks.results/a.patch"), "utf8").match(/^diff /gm)).toHaveLength(1);
  },
);

test.each([
  ["--max-steps", "2", "3"],
  ["--max-cost", "0.02", "1"],
])("a task that met %s goes on under a higher one, and under no other", async (flag, low, high) => {
  const { jeeves, stepsOf, result, patched } = await batch(["a"]);
  expect((await jeeves.run([...BATCH, flag, low])).stdout).toContain("with a higher --max-steps or --max-cost");
  for (const same of [[flag, low], []])
    expect((await jeeves.run([...BATCH, ...same])).stderr).toContain("0 tasks to do");
  expect((await jeeves.run([...BATCH, flag, high])).code).toBe(0);
  expect([stepsOf("a"), patched("a"), result("a").cost]).toEqual([[1, 2, 3], "a ended\n", 0.03]);
});

test("piped tasks need --out, and their relative repos start from the current folder", async () => {
  const { jeeves, repo, result } = await batch([], () => "Done.");
  const input = JSON.stringify({ id: "a", task: "a", repo: relative(jeeves.cwd, repo) });
  for (const pipe of ["-", "/dev/fd/0"]) {
    expect(await jeeves.run(["batch", pipe], input)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("--out"),
    });
  }
  expect((await jeeves.run(["batch", "-", "--out", "tasks.results"], input)).code).toBe(0);
  expect(result("a").repo).toBe(repo);
});

test("a batch that cannot start gives its error, and no advice to run it again as it is", async () => {
  const { file } = await batch(["a"]);
  expect(await cli().run(["batch", file])).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining("key"),
  });
});

test("a checkout has the repository's tags and branches", async () => {
  const command = "git describe > out.txt; git log --format=%s main >> out.txt";
  const { jeeves, repo, patched } = await batch(["a"], ({ step }) =>
    step === 1 ? call("terminal", { command }) : "Done.",
  );
  git(repo, "tag", "-am", "One", "v1");
  await jeeves.run([...BATCH, "--mode", "yolo"]);
  expect(patched("a")).toBe("v1\nFirst\n");
});

test("a partial clone that lacks a ref's files is named as the cause", async () => {
  const { jeeves, repo, list, result } = await batch([]);
  writeFileSync(join(repo, "README.md"), "Later\n");
  git(repo, "commit", "-qam", "Second");
  git(repo, "config", "uploadpack.allowFilter", "true");
  git(jeeves.cwd, "clone", "-q", "--filter=blob:none", `file://${repo}`, "partial");
  list([{ id: "a", task: "a", repo: "partial", ref: "HEAD~1" }]);
  await jeeves.run(BATCH);
  expect(result("a").reason).toContain("is a partial clone");
});
