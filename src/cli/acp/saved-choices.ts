import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { parseJson } from "../../protocol/call.js";
import { directories } from "../../settings/directories.js";
import { SCHEMA } from "../../settings/schema.js";
import { writePrivateFile } from "../../workspace/atomic-write.js";

const VERSION = 1;
const CHOICES = SCHEMA.pick({ mode: true, model: true, effort: true }).extend({ server: z.string().optional() });
const FORMAT = CHOICES.extend({ version: z.literal(VERSION) });

/** What was chosen in the editor for one thread. `server` is where the model is. */
export type Choices = z.output<typeof CHOICES>;

/** Undefined for a run that no editor has had, or whose file is damaged or from a later Jeeves. */
export function readChoices(id: string): Choices | undefined {
  return existsSync(pathOf(id)) ? FORMAT.safeParse(parseJson(readFileSync(pathOf(id), "utf8"))).data : undefined;
}

export function saveChoices(id: string, choices: Choices): void {
  writePrivateFile(pathOf(id), `${JSON.stringify({ version: VERSION, ...choices })}\n`);
}

function pathOf(id: string): string {
  return join(directories().state, "threads", `${id}.json`);
}
