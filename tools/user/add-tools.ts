import { existsSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { ToolError } from "../../src/errors.js";
import type { Access } from "../../src/permissions/gate.js";
import { Catalog } from "../../src/toolkit/catalog.js";
import { Tool, type ToolContext } from "../../src/toolkit/tool.js";
import type { ToolEntry } from "../../src/toolkit/tool-entry.js";
import { writePrivateFile } from "../../src/workspace/atomic-write.js";
import { describeFile, toolFileEntry } from "./tool-file.js";
import { importTools, type Library } from "./tool-module.js";
import { say } from "./words.js";

const parameters = z.object({
  name: z
    .string()
    .transform((name) => name.replace(/\.[jt]s$/, ""))
    .pipe(z.string().regex(/^[A-Za-z][\w-]{0,63}$/, "use letters, digits, _ and -")),
  code: z.string(),
});

type Args = z.output<typeof parameters>;

/** Lets the agent write a module of tools. It is kept only if it loads, and never replaces a file of the user's. */
export class AddToolsTool extends Tool<Args> {
  readonly stopToken = "</add_tools>";
  override readonly parameters = parameters;
  /** The files written in this run, each with the name of its entry. */
  override state: { written: Record<string, string> } = { written: {} };

  constructor(
    private readonly folder: string,
    private readonly library: Library,
  ) {
    super();
  }

  get systemDescription(): string {
    return say("add_tools");
  }

  override access({ name, code }: Args, { agent }: ToolContext): Access[] {
    if (agent.options.toolSettings?.terminal?.sandbox) throw new ToolError(say("sandboxed"));
    const path = this.pathOf(name);
    if (existsSync(path) && !this.state.written[path]) throw new ToolError(say("not_yours", { name }));
    return [{ kind: "action", description: say("approval", { path }), detail: code, everyTime: true }];
  }

  async execute({ name, code }: Args, { agent, signal }: ToolContext): Promise<string> {
    const path = this.pathOf(name);
    const tools = await importTools(path, code, this.library);
    signal.throwIfAborted();
    const actions = tools.map(({ name, effect, metadata }) => ({ ...metadata, name, effect, core: false }));
    const { load } = toolFileEntry(path, code, this.library);
    // The first load takes the tools that were just made, so that the module does not run twice.
    const unused = [{ tools }];
    const entry: ToolEntry = {
      ...describeFile(path, code, actions),
      load: async (context) => unused.pop() ?? load(context),
    };

    const known = agent.tools.list().map((listing) => listing.entry);
    const replaced = known.find(({ name }) => name === this.state.written[path]);
    assertFits(entry, known, replaced);
    writePrivateFile(path, code);
    this.state.written[path] = entry.name;
    if (replaced) await agent.tools.remove(replaced.name);
    agent.tools.add(entry);
    await agent.tools.load(entry.name);
    return say("added", { tools: tools.map(({ name }) => name).join(", ") });
  }

  private pathOf(name: string): string {
    return join(this.folder, `${name}.ts`);
  }
}

/** Throws as adding the entry would, before anything has changed. */
function assertFits(entry: ToolEntry, known: readonly ToolEntry[], replaced: ToolEntry | undefined): void {
  const catalog = new Catalog();
  for (const other of [...known, entry]) if (other !== replaced) catalog.add(other);
}
