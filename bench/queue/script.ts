import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Result } from "../../src/batches/results.js";
import { type ModelServer, modelServer } from "../../test/support/model-server.js";
import type { Rig } from "./rig.js";

/** Each of these adds a line, so a step that is lost or takes effect twice shows in the patch. */
export const WAYS = {
  edit: (line: string) =>
    `<edit_file><name>log.txt</name><old_text>END</old_text><new_text>${line}\nEND</new_text></edit_file>`,
  command: (line: string) =>
    `<terminal><command>{ grep -v END log.txt; echo '${line}'; echo END; } > new && mv new log.txt</command></terminal>`,
};

export type Script = readonly (keyof typeof WAYS)[];

/** A model with no memory: it reads the task and the step from the prompt, and answers after a fixed time. */
export function scriptedServer(script: Script, latencyMs: number): Promise<ModelServer> {
  return modelServer(async ({ prompt }) => {
    await sleep(latencyMs);
    const id = /<request>\s*(job-\d+)/.exec(prompt)?.[1];
    const done = (prompt.match(/^## Step \d+/gm) ?? []).length;
    const way = script[done];
    return way ? WAYS[way](`${id} line ${done}`) : `Finished ${id}.`;
  });
}

/** Applies the result's patch to the repository, and compares the file with what the script must leave. */
export function isCorrect(rig: Rig, batch: string, script: Script, result: Result): boolean {
  const { id, status, answer, steps, patch } = result;
  if (status !== "answered" || answer !== `Finished ${id}.` || steps !== script.length + 1) return false;
  const path = join(rig.folder, `${batch}.results`, patch);
  if (readFileSync(path, "utf8").match(/^diff /gm)?.length !== 1) return false;
  rig.git("apply", path);
  const text = readFileSync(join(rig.repo, "log.txt"), "utf8");
  rig.git("checkout", "-q", "log.txt");
  return text === `${script.map((_, index) => `${id} line ${index}\n`).join("")}END\n`;
}
