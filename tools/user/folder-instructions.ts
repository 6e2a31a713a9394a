import type { InstructionFile } from "../../src/instructions/instruction-reader.js";
import { readInstructionsFor } from "../../src/instructions/read-instructions.js";
import type { View } from "../../src/memory/view.js";
import { cutMiddle, oneLine } from "../../src/text/shorten.js";
import { type AgentContext, Tool } from "../../src/toolkit/tool.js";
import { OpenFiles } from "../files/open/open-files.js";
import { SeenFiles } from "../files/open/seen-files.js";
import { say } from "./words.js";

/** The part of one result's room that all of these instructions may take together. */
const SHARE = 0.5;
const MOST_REMEMBERED = 20;

/**
 * Shows a subfolder's instruction files from the moment that the model opens or writes a file there. It is passive:
 * the model is not told of the tool, and sees only its views.
 */
export class FolderInstructions extends Tool {
  readonly stopToken = "</folder_instructions>";
  readonly systemDescription = "";
  override readonly effect = "none";
  /** The files that first brought instructions in. They keep them in the prompt after they close. */
  override state: { files: string[] } = { files: [] };
  /** Instructions are read once for each request, as those in the system prompt are. */
  private cache = { request: "", byPath: new Map<string, InstructionFile[]>() };
  private readonly warned = new Set<string>();

  execute(): string {
    return say("folder_instructions_call");
  }

  override async views(context: AgentContext): Promise<View[]> {
    const standing = context.agent.options.instructions ?? "";
    const found = new Map<string, InstructionFile & { broughtBy: string }>();
    for (const name of new Set([...this.state.files, ...new SeenFiles(context).keys, ...new OpenFiles(context).keys])) {
      for (const file of await this.instructionsFor(name, context)) {
        if (!found.has(file.path) && !standing.includes(file.text)) found.set(file.path, { ...file, broughtBy: name });
      }
    }
    const files = [...found.values()];
    const limit = limitWithin(files, context.room * SHARE);
    return files.map(({ name, text, broughtBy }) => {
      if (text.length > limit) this.warn(`${name} was cut to fit the prompt. Shorten it, or raise --budget.`, context);
      return {
        id: name,
        title: say("folder_instructions", { name: oneLine(name, 300) }),
        text: cutMiddle(text, limit, (count) => say("file_cut", { count, name })),
        usedAt: context.step,
        shown: () => this.remember(broughtBy),
      };
    });
  }

  private async instructionsFor(name: string, context: AgentContext): Promise<InstructionFile[]> {
    const { agent, workspace, mayRead } = context;
    if (this.cache.request !== agent.primeDirective) this.cache = { request: agent.primeDirective, byPath: new Map() };
    const options = { cwd: workspace.root, mayRead, warn: (text: string) => this.warn(text, context) };
    const read = () => (workspace.contains(name) ? readInstructionsFor(workspace.resolve(name), options) : []);
    const files = this.cache.byPath.get(name) ?? (await read());
    this.cache.byPath.set(name, files);
    return files.filter((file) => !workspace.contains(file.path) || mayRead(file.path));
  }

  private remember(name: string): void {
    if (!this.state.files.includes(name)) this.state.files = [...this.state.files, name].slice(-MOST_REMEMBERED);
  }

  private warn(text: string, { agent }: AgentContext): void {
    if (!this.warned.has(text)) agent.emit({ type: "notice", level: "warning", text });
    this.warned.add(text);
  }
}

/** The length to which the longest files must be cut, for all to fit in `room`. */
function limitWithin(files: readonly InstructionFile[], room: number): number {
  const lengths = files.map(({ text }) => text.length).sort((a, b) => a - b);
  let left = room;
  for (const [index, length] of lengths.entries()) {
    const share = Math.floor(left / (lengths.length - index));
    if (length > share) return share;
    left -= length;
  }
  return room;
}
