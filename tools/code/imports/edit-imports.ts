import * as z from "zod";
import { ToolError } from "../../../src/errors.js";
import { ChangeTool } from "../../files/write/change.js";
import type { Revision } from "../../files/write/plan.js";
import { Syntax } from "../../syntax/syntax.js";
import { say } from "../words.js";
import { rewriteImports } from "./rewrite-imports.js";

const statements = z.array(z.string()).default([]);
const parameters = z.object({ name: z.string().min(1), add: statements, remove: statements });
type Arguments = z.infer<typeof parameters>;

export class EditImportsTool extends ChangeTool<Arguments> {
  readonly stopToken = "</edit_imports>";
  override readonly parameters = parameters;

  get systemDescription(): string {
    return say("edit_imports");
  }

  protected async revise({ name, add, remove }: Arguments, { text = "" }: { text?: string }): Promise<Revision> {
    if (add.length + remove.length === 0) throw new ToolError(say("imports-needed"));
    return { ...rewriteImports(await Syntax.of(name), text, add, remove), anchored: true };
  }
}
