import type { output, ZodObject } from "zod";
import { UsageError } from "../errors.js";
import type { Access, Effect } from "../permissions/gate.js";
import { describeCall } from "../protocol/describe-call.js";
import type { ToolMetadata } from "./tool.js";
import { type AnyTool, Tool, type ToolContext, type ToolOutput } from "./tool.js";
import { jsonSchemaOf } from "./tool-arguments.js";

export interface ToolDefinition<Parameters extends ZodObject, State> extends ToolMetadata {
  /** The call's tag. */
  name: string;
  description: string;
  parameters?: Parameters;
  /** Default: true. */
  stopping?: boolean;
  /** Default: `execute`. */
  effect?: Effect;
  dependencies?: readonly (AnyTool | string)[];
  /** The first value of `context.state`: a JSON object, changed in place, that is saved and forked with the run. */
  state?: State;
  /** Shown in every prompt. */
  status?(state: State): string;
  access?(args: output<Parameters>, context: ToolContext): readonly Access[] | Promise<readonly Access[]>;
  execute(args: output<Parameters>, context: ToolContext & { state: State }): ToolOutput | Promise<ToolOutput>;
}

/** Makes a tool from a zod schema, with typed arguments and a generated description. */
export function defineTool<Parameters extends ZodObject, State = undefined>(
  definition: ToolDefinition<Parameters, State>,
): Tool<output<Parameters>> {
  const { name, description, parameters, execute } = definition;
  if (typeof name !== "string" || typeof description !== "string" || typeof execute !== "function") {
    throw new UsageError("defineTool needs a name, a description and an execute function.");
  }
  if (parameters !== undefined && typeof parameters.safeParseAsync !== "function") {
    throw new UsageError(`The parameters of ${name} must be a zod 4 object: z.object({ … }).`);
  }
  return new DefinedTool(definition);
}

class DefinedTool<Parameters extends ZodObject, State> extends Tool<output<Parameters>> {
  readonly stopToken: string;
  override readonly parameters: Parameters | undefined;
  override readonly metadata: ToolMetadata;
  override state: State;

  constructor(private readonly definition: ToolDefinition<Parameters, State>) {
    super(definition);
    const { displayName, description, group, icon, color, weight, core, visible, usageGuide } = definition;
    this.stopToken = `</${definition.name}>`;
    this.stopping = definition.stopping ?? this.stopping;
    this.effect = definition.effect ?? this.effect;
    this.parameters = definition.parameters;
    this.metadata = { displayName, description, group, icon, color, weight, core, visible, usageGuide };
    this.state = structuredClone(definition.state) as State;
    if (definition.access) this.access = definition.access;
  }

  get systemDescription(): string {
    return describeCall(this.name, this.definition.description, this.parameters ? jsonSchemaOf(this.parameters) : {});
  }

  override get statusPrompt(): string {
    return this.definition.status?.(this.state) ?? "";
  }

  execute(args: output<Parameters>, context: ToolContext): ToolOutput | Promise<ToolOutput> {
    return this.definition.execute(args, { ...context, state: this.state });
  }
}
