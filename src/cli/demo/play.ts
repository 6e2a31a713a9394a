import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { builtInTools } from "../../../tools/index.js";
import { Jeeves } from "../../agent/jeeves.js";
import { ScriptedModel } from "../../models/scripted.js";
import { temporaryPath } from "../../workspace/temporary-files.js";
import type { Surface } from "../interactive/surface.js";
import { FILES, replies, TASK } from "./project.js";

/** Runs the real loop and tools on a temporary project, and returns whether its tests passed in the end. */
export async function playDemo(surface: Pick<Surface, "print" | "show">, signal: AbortSignal): Promise<boolean> {
  const cwd = mkdtempSync(temporaryPath(tmpdir(), "-demo-"));
  let passed = false;
  const agent = new Jeeves({
    client: new ScriptedModel(replies(() => passed)),
    primeDirective: TASK,
    tools: builtInTools,
    cwd,
    environment: { ...process.env, PATH: [dirname(process.execPath), process.env.PATH].join(delimiter) },
    onEvent: (event) => {
      if (event.type === "call_end" && event.tool === "terminal") passed = event.details?.exitCode === 0;
      if (event.type !== "usage" && event.type !== "step_start") surface.show(event);
    },
  });
  try {
    for (const [name, text] of Object.entries(FILES)) writeFileSync(join(cwd, name), text);
    surface.print("A demo: the model's replies are scripted. The loop, the tools and the tests are real.", "warning");
    surface.print(`Task, in a temporary project: ${TASK}`, "title");
    return (await agent.run({ signal })).status === "answered" && passed;
  } finally {
    await agent.close();
    rmSync(cwd, { recursive: true, force: true });
  }
}
