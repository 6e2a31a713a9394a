import type { CallToolResult, Tool as Listed } from "@modelcontextprotocol/client";
import type { View } from "../../src/memory/view.js";
import type { Access } from "../../src/permissions/gate.js";
import { describeCall } from "../../src/protocol/describe-call.js";
import { oneLine } from "../../src/text/shorten.js";
import type { ToolMetadata } from "../../src/toolkit/tool.js";
import { Tool, type ToolArguments, type ToolContext, type ToolResult } from "../../src/toolkit/tool.js";
import { readResult } from "./result.js";
import { say } from "./words.js";

const LONGEST_DESCRIPTION = 1000;
const ELEMENT_NAME = /^[A-Za-z_][\w.:-]*$/;

interface Caller {
  readonly name: string;
  call(tool: Listed, args: ToolArguments, context: ToolContext): Promise<CallToolResult>;
}

/** One tool of an MCP server. */
export class RemoteTool extends Tool {
  readonly stopToken: string;
  readonly systemDescription: string;
  override readonly inputSchema: Listed["inputSchema"];
  override readonly metadata: ToolMetadata;
  /** The images of the latest call. */
  private images: View[] = [];

  constructor(
    tag: string,
    private readonly listed: Listed,
    private readonly server: Caller,
  ) {
    super();
    const { title, annotations, inputSchema } = listed;
    const description = oneLine(listed.description ?? "", LONGEST_DESCRIPTION);
    this.stopToken = `</${tag}>`;
    // The hint lets calls overlap and be offered in plan mode. It is only the server's word, so it spares no approval.
    this.effect = annotations?.readOnlyHint === true ? "read" : "execute";
    this.inputSchema = inputSchema;
    this.metadata = { displayName: title ?? annotations?.title, description };
    this.systemDescription = Object.keys(inputSchema.properties ?? {}).every((name) => ELEMENT_NAME.test(name))
      ? describeCall(tag, description, inputSchema)
      : say("json_form", { tool: tag, schema: JSON.stringify(inputSchema), description });
  }

  override access(args: ToolArguments): Access[] {
    const description = say("approval", { tool: this.listed.name, server: this.server.name });
    return [{ kind: "action", description, detail: JSON.stringify(args, null, 2) }];
  }

  async execute(args: ToolArguments, context: ToolContext): Promise<ToolResult> {
    const result = await this.server.call(this.listed, args, context);
    const { text, images } = readResult(result);
    this.images = images.map((image, index) => {
      const title = say("image_title", { number: index + 1, tool: this.name });
      const close = (): void => {
        this.images = this.images.filter((view) => view.image !== image);
      };
      return { id: `${context.step}.${index}`, title, text: "", image, usedAt: context.step, close };
    });
    return { text, failed: result.isError === true };
  }

  override views(): View[] {
    return this.images;
  }
}
