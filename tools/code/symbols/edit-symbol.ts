import * as z from "zod";
import { ChangeTool } from "../../files/write/change.js";
import type { Revision } from "../../files/write/plan.js";
import { Syntax } from "../../syntax/syntax.js";
import { say } from "../words.js";
import { rewriteSymbol } from "./rewrite-symbol.js";

const parameters = z.object({ name: z.string().min(1), symbol: z.string().min(1), content: z.string() });
type Arguments = z.infer<typeof parameters>;

export class EditSymbolTool extends ChangeTool<Arguments> {
  readonly stopToken = "</edit_symbol>";
  override readonly parameters = parameters;

  get systemDescription(): string {
    return say("edit_symbol");
  }

  protected async revise({ name, symbol, content }: Arguments, { text = "" }: { text?: string }): Promise<Revision> {
    return rewriteSymbol(await Syntax.of(name), text, symbol, content);
  }
}
