import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { directiveOf } from "../flows/support.js";
import { call } from "../support/agent.js";
import { cli } from "../support/cli.js";
import { git, repository } from "../support/git.js";
import { modelServer, type Reply } from "../support/model-server.js";
import { scratch } from "../support/scratch.js";

export const KEY = "dummy-key-of-the-worker";
export const never = () => new Promise<never>(() => {});

export interface Turn {
  /** The task's words. */
  task: string;
  /** By what the prompt shows, so that it holds on any machine. */
  step: number;
  prompt: string;
}

/** Creates a file, edits it, and answers. The edit fails unless the file is there. */
export function threeSteps({ task, step }: Turn): string {
  if (step === 1) return call("set_file", { name: "out.txt", content: `${task} begun\n` });
  return step === 2 ? call("edit_file", { name: "out.txt", old_text: "begun", new_text: "ended" }) : `Did ${task}.`;
}

/** A repository, a file of tasks for it, and a model that charges a cent a reply. */
export async function batch(ids: readonly string[], reply: (turn: Turn) => Reply | Promise<Reply> = threeSteps) {
  const turns: Turn[] = [];
  const server = await modelServer(async ({ prompt }) => {
    const turn = { task: directiveOf(prompt), step: (prompt.match(/^## Step \d+/gm) ?? []).length + 1, prompt };
    turns.push(turn);
    const plan = await reply(turn);
    return { usage: { cost: 0.01 }, ...(typeof plan === "string" ? { text: plan } : plan) };
  });
  onTestFinished(() => server.close());
  const config = { base_url: server.url, model: "test", api_key: KEY, max_retries: 0 };
  const jeeves = cli({ config });
  const repo = repository({ "README.md": "Hello\n" });
  const file = join(jeeves.cwd, "tasks.jsonl");
  const out = join(jeeves.cwd, "tasks.results");
  const list = (tasks: readonly object[]) =>
    writeFileSync(file, tasks.map((task) => `${JSON.stringify(task)}\n`).join(""));
  list(ids.map((id) => ({ id, task: id, repo })));
  const result = (name: string) => JSON.parse(readFileSync(join(out, `${name}.json`), "utf8"));
  return {
    ...{ jeeves, config, server, turns, repo, file, out, list, result },
    written: () => readdirSync(out).filter((name) => name.endsWith(".json")),
    stepsOf: (task: string) => turns.filter((turn) => turn.task === task).map(({ step }) => step),
    /** A file as it is once a result's patch is applied to its commit. */
    patched(name: string, path = "out.txt") {
      const clone = scratch();
      git(clone, "clone", "-q", repo, ".");
      git(clone, "checkout", "-q", result(name).commit);
      git(clone, "apply", join(out, result(name).patch));
      return readFileSync(join(clone, path), "latin1");
    },
  };
}
