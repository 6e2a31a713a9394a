import * as z from "zod";
import { UsageError } from "../../errors.js";
import { promptText } from "../../models/scripted.js";
import { grouped, table } from "../display/figures.js";
import type { SlashCommand, SlashContext } from "./command.js";

const range = z.object({ start: z.number(), end: z.number().optional() });
/** What the file tools keep under `open_files`. */
const openFiles = z.array(z.object({ name: z.string(), windows: z.array(z.object({ range })) })).default([]);

/** The user corrects the agent's memory through the model's own tools, so the model sees each correction as a step. */
export const memoryCommands: SlashCommand[] = [
  listCommand("todo", ["add", "done", "remove"], "the todo list"),
  listCommand("notes", ["add", "remove", "clear"], "the notes"),
  {
    name: "files",
    usage: "[open|close FILE]",
    summary: "Show or change the files in the prompt",
    choices: ["open", "close"],
    run: files,
  },
  { name: "prompt", summary: "Show the exact next prompt and its tokens", run: showPrompt },
];

function listCommand(name: string, actions: readonly string[], what: string): SlashCommand {
  const usage = `[${actions.join("|")} …]`;
  const run: SlashCommand["run"] = async (argument, { session: { agent }, surface, signal }) => {
    if (argument) {
      const [action, text] = split(argument);
      if (!actions.includes(action) || (action === "clear") !== (text === "")) {
        throw new UsageError(`Give ${actions.map((one) => `/${name} ${one}${OPERANDS[one] ?? ""}`).join(", or ")}.`);
      }
      await agent.invoke(name, { [action]: text || true }, { signal });
    }
    const [tool] = (await agent.tools.load(name)).tools;
    surface.print(tool?.statusPrompt || `Nothing is in ${what}. /${name} add TEXT adds to it.`);
  };
  return { name, usage, summary: `Show or correct ${what}`, choices: actions, anytime: true, run };
}

const OPERANDS: Record<string, string> = { add: " TEXT", done: " NUMBER", remove: " NUMBER" };

async function files(argument: string, { session, surface, signal }: SlashContext): Promise<void> {
  const { agent } = session;
  const open = () => openFiles.parse(agent.snapshot().tools.shared.open_files);
  if (argument) {
    const [action, typed] = split(argument);
    const name = typed.replace(/^@/, "").replace(/^"(.*)"$/, "$1");
    if (action === "open" && name) await session.openFiles([name], { signal });
    else if (action !== "close")
      throw new UsageError("Give /files open FILE, /files close FILE, or /files close for all.");
    else
      for (const file of name ? [{ name }] : open()) await agent.invoke("close_file", { name: file.name }, { signal });
  }
  const rows = open().map(({ name, windows }) => [
    name,
    windows
      .map(({ range: { start, end } }) => (start === 1 && !end ? "whole" : `lines ${start}-${end ?? "end"}`))
      .join(", "),
  ]);
  surface.print(table(rows) || "No file is open. @FILE in a message opens one.");
}

async function showPrompt(_: string, { session, surface }: SlashContext): Promise<void> {
  const prompt = await session.agent.previewPrompt();
  const images = prompt.blocks.filter(({ type }) => type === "image").length;
  surface.print(promptText(prompt).trimEnd(), "code");
  if (prompt.tools) surface.print(JSON.stringify(prompt.tools, null, 2), "code");
  const rows = [
    ...prompt.parts.map((part) => [part.name, grouped(part.tokens)]),
    ["total", `${grouped(prompt.tokens)} of ${grouped(prompt.budget)} tokens`],
    ...(images > 0 ? [["images", String(images)]] : []),
  ];
  surface.print(table(rows), "title");
}

function split(argument: string): [first: string, rest: string] {
  const [first = ""] = argument.split(/\s/, 1);
  return [first, argument.slice(first.length).trim()];
}
