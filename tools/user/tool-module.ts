import { createRequire } from "node:module";
import { join } from "node:path";
import { createJiti } from "jiti";
import { messageOf, ToolError } from "../../src/errors.js";
import { directories } from "../../src/settings/directories.js";
import { oneLine } from "../../src/text/shorten.js";
import { entryFor } from "../../src/toolkit/catalog.js";
import type { AnyTool } from "../../src/toolkit/tool.js";
import { say } from "./words.js";

/** Gives what a tool's module gets when it imports "jeevescli". */
export type Library = () => Promise<object>;

/** Runs a module afresh, and gives the tools that it exports: instances, classes, or lists of either. */
export async function importTools(path: string, source: string, library: Library): Promise<AnyTool[]> {
  const jiti = createJiti(path, {
    virtualModules: await providedModules(library),
    moduleCache: false,
    interopDefault: true,
    // The default is in the user's repository, or in a temporary folder that other users can write to.
    fsCache: join(directories().cache, "tools"),
  });
  try {
    const exports: unknown = await jiti.evalModule(source, { filename: path, async: true, forceTranspile: true });
    const tools = [...new Set(exportedValues(exports).flat())].flatMap(toolsIn);
    if (tools.length === 0) throw new ToolError(say("no_tools"));
    // A tool that lacks its stop token, or whose description throws, must fail here and not in the next prompt.
    for (const tool of tools) {
      const { name } = entryFor(tool);
      if (typeof tool.systemDescription !== "string") throw new ToolError(say("no_description", { name }));
    }
    return tools;
  } catch (error) {
    throw new ToolError(say("broken", { file: path + lineOf(error, path), problem: oneLine(messageOf(error), 600) }));
  }
}

/** The running Jeeves and its zod, so that a tool needs no package of its own wherever it lies. */
async function providedModules(library: Library): Promise<Record<string, unknown>> {
  // The installed copy: the bundled one has only the parts that Jeeves uses.
  const zod = (): unknown => createRequire(import.meta.url)("zod");
  const lazily = { get: zod, enumerable: true };
  return Object.defineProperties({ jeevescli: await library() }, { zod: lazily, "zod/v4": lazily });
}

/** A CommonJS module may itself be the tool. jiti gives every module a `default`, which for that one is the whole. */
function exportedValues(exports: unknown): unknown[] {
  const whole = Object(exports);
  const isItself = !Object.hasOwn(whole, "__esModule") && (isTool(whole) || typeof whole === "function");
  return isItself ? [whole.default] : Object.values(whole);
}

function toolsIn(value: unknown): AnyTool[] {
  if (isTool(value)) return [value];
  if (typeof value !== "function" || !isTool(value.prototype)) return [];
  const made = new (value as new () => AnyTool)();
  // A base class that the module exports has no stop token of its own, and no description.
  return made.stopToken === undefined && made.systemDescription === undefined ? [] : [made];
}

/** By its shape, since a module may have reached another copy of the `Tool` class. */
function isTool(value: unknown): value is AnyTool {
  const has = (method: string): boolean => typeof Reflect.get(Object(value), method) === "function";
  return typeof value === "object" && has("execute") && has("snapshot");
}

function lineOf(error: unknown, path: string): string {
  const after = error instanceof Error ? error.stack?.split(path).slice(1) : undefined;
  return after?.map((text) => /^:\d+/.exec(text)?.[0]).find(Boolean) ?? "";
}
