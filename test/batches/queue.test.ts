import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { connect, withQueue } from "../../src/batches/queue/connection.js";
import { sharedProgress, sharedTurnstile } from "../../src/batches/queue/shared-state.js";
import { latch } from "../flows/support.js";
import { call } from "../support/agent.js";
import { cli, eventually } from "../support/cli.js";
import { REDIS_URL, scratchQueue, test, wire } from "./redis.js";
import { batch, KEY, never, threeSteps } from "./support.js";

/** The submitter has no model and no key, and each worker has a home of its own. */
async function cluster(...[ids, reply, url = REDIS_URL]: [...Parameters<typeof batch>, string?]) {
  const queue = scratchQueue();
  const it = await batch(ids, reply);
  const address = ["--queue", url, "--queue-name", queue.name];
  const submitter = cli();
  return {
    ...it,
    queue,
    submit: (...flags: string[]) => submitter.start(["batch", it.file, ...address, ...flags]),
    worker: (...flags: string[]) => cli({ config: it.config }).start(["worker", ...address, ...flags]),
  };
}

/** Leaves the first request for step 2 unanswered. */
function hangingOnce(until: Promise<string> = never()) {
  let asked = false;
  return (turn) => {
    if (turn.step !== 2 || asked) return threeSteps(turn);
    asked = true;
    return until;
  };
}

test("workers do a batch for a machine that has no key, and Redis is left with nothing of it", async () => {
  const { submit, worker, patched, result, stepsOf, queue } = await cluster([..."abcd"]);
  const submitter = submit();
  await eventually(() => expect(submitter.output.stderr).toContain("No worker serves"));
  worker("--concurrency", "1");
  worker();
  expect(await submitter.done).toMatchObject({ code: 0, stdout: "4 tasks: 4 answered · $0.12\n" });
  for (const id of "abcd") {
    expect([patched(id), result(id).answer, stepsOf(id)]).toEqual([`${id} ended\n`, `Did ${id}.`, [1, 2, 3]]);
  }
  expect((await queue.keys()).filter((key) => /-[0-9a-f]{24}/.test(key))).toEqual([]);
});

test("another worker goes on with a killed one's job, from its state and its files", async () => {
  const { submit, worker, patched, result, stepsOf, queue } = await cluster(["a"], hangingOnce());
  const [submitter, doomed] = [submit(), worker("--lease", "4")];
  await eventually(() => expect(stepsOf("a")).toEqual([1, 2]));
  const dumps = await Promise.all((await queue.keys()).map((key) => queue.redis.hgetall(key).catch(() => ({}))));
  expect(JSON.stringify(dumps)).toContain("a begun");
  expect(JSON.stringify(dumps)).not.toContain(KEY);
  doomed.child.kill("SIGKILL");
  worker("--lease", "8");
  expect((await submitter.done).code).toBe(0);
  expect([patched("a"), result("a").steps, stepsOf("a").slice(0, 3)]).toEqual(["a ended\n", 3, [1, 2, 2]]);
});

test("a worker that is told to stop hands its job back without waiting for the lease", async () => {
  const { submit, worker, patched, stepsOf } = await cluster(["a"], hangingOnce());
  const [submitter, leaving] = [submit(), worker("--lease", "9999")];
  await eventually(() => expect(stepsOf("a")).toEqual([1, 2]));
  leaving.child.kill("SIGTERM");
  expect((await leaving.done).stderr).toContain("a handed back");
  worker();
  expect([(await submitter.done).code, patched("a")]).toEqual([0, "a ended\n"]);
});

test("a worker that wakes after its job was taken over changes nothing", async () => {
  const late = latch();
  const stale = late.opened.then(() => call("set_file", { name: "out.txt", content: "stale\n" }));
  const { submit, worker, patched, stepsOf, queue } = await cluster(["a"], hangingOnce(stale));
  const [submitter, frozen] = [submit(), worker("--lease", "4")];
  await eventually(() => expect(stepsOf("a")).toEqual([1, 2]));
  frozen.child.kill("SIGSTOP");
  late.open();
  worker("--lease", "8");
  await submitter.done;
  frozen.child.kill("SIGCONT");
  await eventually(() => expect(frozen.output.stderr).toContain("a lost"));
  expect(patched("a")).toBe("a ended\n");
  expect((await queue.keys()).filter((key) => key.includes("progress"))).toEqual([]);
});

test("a batch outlasts a Redis that goes away and comes back empty", async () => {
  const { url, cut, fix } = await wire();
  const { submit, worker, patched, stepsOf, queue } = await cluster(["a", "b"], hangingOnce(), url);
  const [submitter, serving] = [submit(), worker("--lease", "8", "--concurrency", "1")];
  await eventually(() => expect(stepsOf("a")).toEqual([1, 2]));
  cut();
  await eventually(() => expect(serving.output.stderr).toContain("Lost Redis"));
  await queue.wipe();
  await fix();
  expect(await submitter.done).toMatchObject({ code: 0, stderr: expect.stringContaining("Redis is back") });
  expect([patched("a"), patched("b")]).toEqual(["a ended\n", "b ended\n"]);
});

test("a submitter that is killed and run again collects the same jobs", async () => {
  const { submit, worker, stepsOf, queue } = await cluster(["a", "b"]);
  const first = submit();
  await eventually(async () => expect(await queue.redis.llen(`jeeves:${queue.name}:wait`)).toBe(2));
  first.child.kill("SIGKILL");
  await first.done;
  const serving = worker();
  await eventually(() => expect(serving.output.stderr).toContain("answered"));
  expect((await submit().done).code).toBe(0);
  expect([stepsOf("a"), stepsOf("b")]).toEqual([
    [1, 2, 3],
    [1, 2, 3],
  ]);
});

test("--withdraw takes the waiting tasks off the queue", async () => {
  const { submit, queue } = await cluster(["a", "b"]);
  const waiting = () => queue.redis.llen(`jeeves:${queue.name}:wait`);
  const first = submit();
  await eventually(async () => expect(await waiting()).toBe(2));
  first.child.kill("SIGINT");
  expect(await first.done).toMatchObject({ code: 130, stderr: expect.stringContaining("--withdraw") });
  const stderr = expect.stringContaining("Took 2 waiting tasks");
  expect(await submit("--withdraw").done).toEqual({ code: 0, stdout: "", stderr });
  expect(await waiting()).toBe(0);
});

test("a worker's own mode caps a job that asks for more", async () => {
  const touch = ({ step }) => (step === 1 ? call("terminal", { command: "touch x" }) : "Done.");
  const { submit, worker, result, out } = await cluster(["a"], touch);
  worker("--mode", "auto-edit");
  await submit("--mode", "yolo", "--allow", "terminal").done;
  expect([result("a").refused, readFileSync(join(out, "a.patch"), "utf8")]).toEqual([1, ""]);
});

test("a worker with a bad key stops, and leaves the rest of the queue to others", async () => {
  const { submit, worker, turns } = await cluster([..."abcdef"], () => ({ status: 401 }));
  submit();
  const { code, stderr } = await worker("--concurrency", "1").done;
  expect([code, turns.length, stderr]).toEqual([1, 3, expect.stringContaining("Check the key")]);
});

test("workers share one rate limit", async () => {
  const { submit, worker, queue, turns } = await cluster(["a", "b"], () => "Done.");
  const workers = [worker("--concurrency", "1"), worker("--concurrency", "1")];
  const key = `jeeves:${queue.name}:next-request`;
  await queue.redis.set(key, Date.now() + 600_000);
  const before = Number(await queue.redis.get(key));
  submit("--rpm", "1");
  await eventually(async () => expect(Number(await queue.redis.get(key)) - before).toBe(120_000));
  expect(turns).toEqual([]);
  await eventually(() => expect(workers.map(({ output }) => / started/.test(output.stderr))).toEqual([true, true]));
});

test("a provider's request to wait holds every worker", async () => {
  const { name } = scratchQueue();
  const connection = await connect({ url: REDIS_URL, name }, () => {});
  const [one, other] = [sharedTurnstile(connection), sharedTurnstile(connection)];
  expect([await one.book(0), await one.hold(0)]).toEqual([0, 0]);
  await one.hold(600_000.5);
  expect(await other.hold(1)).toBeGreaterThan(400_000);
  expect(await other.book(0)).toBeGreaterThan(400_000);
  connection.redis.disconnect();
});

async function progressStores() {
  const connection = await connect({ url: REDIS_URL, name: scratchQueue().name }, () => {});
  onTestFinished(() => connection.redis.disconnect());
  return (token: string, renew = async () => true) =>
    sharedProgress(connection, { jobId: "job", token, renew, lose() {} });
}

test("only the worker that took a job last may save, even if an earlier one has just checked its lock", async () => {
  const store = await progressStores();
  const [former, holder] = [store("former"), store("holder")];
  await former.load();
  await former.save({ part: "first" });
  expect(await holder.load()).toEqual({ part: "first" });
  await holder.save({ part: "right" });
  await expect(former.save({ part: "wrong" })).rejects.toThrow("another worker");
  await expect(store("holder", async () => false).save({ part: "late" })).rejects.toThrow("another worker");
  expect(await store("next").load()).toEqual({ part: "right" });
});

test("a worker that stalls while taking a job cannot displace the one that took over", async () => {
  const store = await progressStores();
  const successor = store("successor");
  let checks = 0;
  const stalled = store("stalled", async () => checks++ === 0 && Boolean(await successor.load()));
  await expect(stalled.load()).rejects.toThrow("another worker");
  await successor.save({ part: "right" });
  expect(await store("next").load()).toEqual({ part: "right" });
});

test("a Redis that cannot be reached is named at once, without its password", async () => {
  const { url, cut } = await wire();
  cut();
  const { submit, worker } = await cluster(["a"], undefined, url.replace(/\/\/(.*@)?/, "//:hunter2@"));
  for (const { code, stderr } of await Promise.all([submit().done, worker().done])) {
    expect([code, stderr]).toEqual([1, expect.stringContaining("ECONNREFUSED")]);
    expect(stderr).not.toContain("hunter2");
  }
});

test("a task that met a limit goes on from its last step under a higher one", async () => {
  const { submit, worker, stepsOf, patched } = await cluster(["a"]);
  worker();
  expect((await submit("--max-steps", "2").done).code).toBe(3);
  expect((await submit("--max-steps", "3").done).code).toBe(0);
  expect([stepsOf("a"), patched("a")]).toEqual([[1, 2, 3], "a ended\n"]);
});

test("a command that Redis refuses is an error in plain words", async () => {
  const full = async ({ redis }) => redis.eval('return redis.error_reply("OOM no room.")', 0);
  await expect(withQueue({ url: REDIS_URL, name: "unused" }, () => {}, full)).rejects.toMatchObject({
    name: "JeevesError",
    message: expect.stringContaining("Redis refused a command: OOM no room. Fix"),
  });
});
