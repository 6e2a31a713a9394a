import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { parseJson } from "../../protocol/call.js";
import { SCHEMA } from "../../settings/schema.js";
import { writePrivateFile } from "../../workspace/atomic-write.js";

const FILE = "editor.json";
const VERSION = 1;
const CHOICES = SCHEMA.pick({ mode: true, model: true, effort: true }).extend({ server: z.string().optional() });
const FORMAT = CHOICES.extend({ version: z.literal(VERSION) });

/** What was chosen in the editor for one thread. `server` is where the model is. */
export type Choices = z.output<typeof CHOICES>;

/** From a run's folder. Undefined if no editor has had the run, or the file is damaged or from a later Jeeves. */
export function readChoices(folder: string): Choices | undefined {
  const path = join(folder, FILE);
  return existsSync(path) ? FORMAT.safeParse(parseJson(readFileSync(path, "utf8"))).data : undefined;
}

export function saveChoices(folder: string, choices: Choices): void {
  writePrivateFile(join(folder, FILE), `${JSON.stringify({ version: VERSION, ...choices })}\n`);
}
