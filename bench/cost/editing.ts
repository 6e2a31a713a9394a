import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { builtInTools } from "../../tools/index.js";
import type { Workload } from "./replay.js";

const TASK = "Review the modules in this folder one at a time, and mark the lines that need a second look.";
const SMALLEST_LINES = 60;
const LARGEST_LINES = 500;

type Steps = Workload["steps"];

/**
 * Works through real files with the real tools: for each, a search, a read, three edits, and a tick on the todo list.
 * No file is ever closed, and the history agent is sent only the file and the tools' one-line results.
 */
export function editingWorkload(source: string, cwd: string, length: number): Workload {
  cpSync(source, cwd, { recursive: true });
  const files = readdirSync(cwd, { recursive: true, encoding: "utf8" })
    .filter((name) => /\.(ts|js|py)$/.test(name))
    .sort()
    .map((name) => ({ name, text: readFileSync(join(cwd, name), "utf8") }))
    .filter(({ text }) => text.split("\n").length >= SMALLEST_LINES && text.split("\n").length <= LARGEST_LINES)
    .slice(0, Math.ceil(length / 5));
  if (files.length * 5 < length) throw new Error(`${source} has too few source files for ${length} steps.`);
  const plan = `<todo>${files.map(({ name }) => `<add>Review ${name} and mark its doubtful lines</add>`).join("")}</todo>\n`;
  const steps = files.flatMap((file, index) => [...review(file, index === 0 ? plan : "", index + 1)]);
  return { options: { primeDirective: TASK, tools: builtInTools, cwd }, steps: steps.slice(0, length) };
}

function* review({ name, text }: { name: string; text: string }, plan: string, item: number): Steps {
  const results = (texts: string[]): string => texts.join("\n");
  const search = `<search_in_files><pattern>return</pattern><path>${name}</path></search_in_files>`;
  yield { reply: `Next is ${name}. I will find where it returns.\n${plan}${search}`, result: results };
  yield {
    reply: `I need the whole file to judge those.\n<read_file><name>${name}</name></read_file>`,
    result: (texts) => results([...texts, text]),
  };
  const unique = text.split("\n").filter((line) => line.trim().length > 20 && text.split(line).length === 2);
  const plain = unique.filter((line) => !/[<`]|^\s*(\/?\*|#)/.test(line));
  const comment = name.endsWith(".py") ? "#" : "//";
  for (const part of [1, 2, 3]) {
    const line = plain[Math.floor((plain.length * part) / 4)];
    const edit = `<old_text>${line}</old_text><new_text>${line} ${comment} check this again</new_text>`;
    const tick = part === 3 ? `\n<todo><done>${item}</done></todo>` : "";
    const reply = `This line needs a second look, so I will mark it.\n<edit_file><name>${name}</name>${edit}</edit_file>`;
    yield { reply: reply + tick, result: results };
  }
}
