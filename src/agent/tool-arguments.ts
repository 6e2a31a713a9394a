import { toJSONSchema, type ZodObject } from "zod";
import { ToolError } from "../errors.js";
import type { NativeTool } from "../models/model.js";
import { convertArguments } from "../protocol/arguments.js";
import { type JsonSchema, Shape } from "../protocol/schema.js";
import { correction } from "./corrections.js";
import type { AnyTool } from "./tool.js";

const MOST_PROBLEMS = 5;
const converted = new WeakMap<ZodObject, JsonSchema>();

/** The arguments as the tool wants them. Bad ones are a `ToolError` that shows the right form. */
export async function argumentsFor(tool: AnyTool, written: Record<string, unknown>): Promise<unknown> {
  const schema = schemaOf(tool);
  if (!schema) return written;
  const args = await convertArguments(written, schema);
  if (!tool.parameters) return args;

  const shape = new Shape(schema);
  const strangers = shape.takesOtherProperties ? [] : Object.keys(args).filter((n) => !shape.propertyNames.includes(n));
  const { data, error } = await tool.parameters.safeParseAsync(args);
  const problems = [
    ...strangers.map((name) => `there is no parameter <${name}> (there are: ${shape.propertyNames.join(", ")})`),
    ...(error?.issues ?? []).map(({ path, message }) => problemAt(path, message, args)),
  ];
  if (problems.length === 0) return data;
  const listed = problems.slice(0, MOST_PROBLEMS).join("; ").replace(/\.$/, "");
  throw new ToolError(correction("bad_arguments", { problems: listed, usage: tool.systemDescription.trim() }));
}

export function jsonSchemaOf(parameters: ZodObject): JsonSchema {
  const known = converted.get(parameters);
  if (known) return known;
  const { $schema: _, ...schema } = toJSONSchema(parameters, { io: "input", unrepresentable: "any" });
  converted.set(parameters, schema);
  return schema;
}

/** The tool as a provider describes it. Without a schema, the tags in its description are taken for its parameters. */
export function nativeTool(tool: AnyTool): NativeTool {
  const description = tool.systemDescription.trim();
  const tags = Array.from(description.matchAll(/<\/([\w.-]+)>/g), ([, tag = ""]) => tag);
  const properties = Object.fromEntries(
    tags.filter((tag) => tag !== tool.name).map((tag) => [tag, { type: "string" }]),
  );
  return { name: tool.name, description, parameters: schemaOf(tool) ?? { type: "object", properties } };
}

function schemaOf(tool: AnyTool): JsonSchema | undefined {
  return tool.parameters ? jsonSchemaOf(tool.parameters) : tool.inputSchema;
}

function problemAt(path: PropertyKey[], message: string, args: Record<string, unknown>): string {
  if (path.length === 0) return message;
  const name = path.map(String).join(".");
  if (path.length === 1 && args[name] === undefined) return `<${name}> is missing`;
  return message.includes("received array") ? `<${name}> may be given only once` : `<${name}>: ${message}`;
}
