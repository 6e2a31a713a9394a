import { toJSONSchema, type ZodObject } from "zod";
import { ToolError } from "../errors.js";
import type { NativeTool } from "../models/model.js";
import { convertArguments } from "../protocol/arguments.js";
import { isRecord } from "../protocol/call.js";
import { type JsonSchema, Shape } from "../protocol/schema.js";
import { withoutXml } from "../protocol/without-xml.js";
import { correction } from "../text/corrections.js";
import type { AnyTool } from "./tool.js";

const MOST_PROBLEMS = 5;
const converted = new WeakMap<ZodObject, JsonSchema>();

/** The arguments as the tool wants them. Bad ones are a `ToolError` that shows the right form. */
export async function argumentsFor(tool: AnyTool, written: Record<string, unknown>, native = false): Promise<unknown> {
  const schema = schemaOf(tool);
  if (!schema) return written;
  const args = await convertArguments(written, schema);
  const shape = new Shape(schema);
  // A zod object takes no other properties unless it says so, and a JSON Schema takes them unless it says not.
  const closed = tool.parameters ? !shape.takesOtherProperties : schema.additionalProperties === false;
  const strangers = closed ? Object.keys(args).filter((name) => !shape.propertyNames.includes(name)) : [];
  const parsed = await tool.parameters?.safeParseAsync(args);
  const problems = [
    ...strangers.map((name) => `there is no parameter <${name}> (there are: ${shape.propertyNames.join(", ")})`),
    ...(parsed?.error?.issues ?? []).map(({ path, message }) => problemAt(path, message, args)),
    ...(parsed ? [] : plainProblems(schema, args)),
  ];
  if (problems.length === 0) return parsed ? parsed.data : args;
  const listed = problems.slice(0, MOST_PROBLEMS).join("; ").replace(/\.$/, "");
  const usage = tool.systemDescription.trim();
  throw new ToolError(correction("bad_arguments", { problems: listed, usage: native ? withoutXml(usage) : usage }));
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
  const { name, metadata, systemDescription } = tool;
  const description = systemDescription.trim();
  const schema = schemaOf(tool);
  // A generated description only adds the XML form of the schema to the given one.
  const given = metadata?.description?.trim();
  if (schema)
    return {
      name,
      description: given && description.endsWith(given) ? given : withoutXml(description),
      parameters: schema,
    };
  const tags = Array.from(description.matchAll(/<\/([\w.-]+)>/g), ([, tag = ""]) => tag);
  const properties = Object.fromEntries(tags.filter((tag) => tag !== name).map((tag) => [tag, { type: "string" }]));
  return { name, description: withoutXml(description), parameters: { type: "object", properties } };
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

/** What any dialect of JSON Schema would refuse. The finer rules are left to the tool, so that none is misread here. */
function plainProblems({ required, properties }: JsonSchema, args: Record<string, unknown>): string[] {
  const missing = Array.isArray(required) ? required.filter((name) => !Object.hasOwn(args, name)) : [];
  const mistyped = Object.entries(args).flatMap(([name, value]) => {
    const property = isRecord(properties) ? properties[name] : undefined;
    const type = isRecord(property) ? property.type : undefined;
    const actual = Array.isArray(value) ? "array" : typeof value;
    if (typeof type !== "string" || value === null || actual === (type === "integer" ? "number" : type)) return [];
    return problemAt([name], `expected ${type}, received ${actual}`, args);
  });
  return [...missing.map((name) => `<${name}> is missing`), ...mistyped];
}
