import { ToolError } from "../errors.js";
import { isPayload, isRecord, parseJson, type RawCall } from "./call.js";
import { type JsonSchema, Shape } from "./schema.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const BOOLEANS = new Map([
  ["", true],
  ["true", true],
  ["yes", true],
  ["false", false],
  ["no", false],
]);

/** The arguments as written: each parameter's text, or a list of texts when it was repeated. */
export function writtenArguments(call: RawCall): Record<string, unknown> {
  if ("json" in call) return call.json;
  const grouped = new Map<string, string[]>();
  for (const [name, text] of call.parameters) {
    const texts = grouped.get(name) ?? [];
    texts.push(text);
    grouped.set(name, texts);
  }
  return Object.fromEntries(Array.from(grouped, ([name, texts]) => [name, texts.length > 1 ? texts : texts[0]]));
}

/** Converts written arguments to the schema's types. What cannot be converted is left for validation to name. */
export function convertArguments(args: Record<string, unknown>, schema: JsonSchema): Promise<Record<string, unknown>> {
  return convertObject(args, new Shape(schema));
}

async function convertObject(object: Record<string, unknown>, shape: Shape): Promise<Record<string, unknown>> {
  const entries: [string, unknown][] = [];
  for (const [name, value] of Object.entries(object)) {
    const property = shape.property(name);
    const blank = value === null ? !property.types.includes("null") : value === "" && !takesBlank(property);
    if (!blank || shape.requires(name)) entries.push([name, await convert(value, property, name)]);
  }
  return Object.fromEntries(entries);
}

function takesBlank(shape: Shape): boolean {
  const { types } = shape;
  return types.length === 0 || shape.takesAnyText || types.includes("boolean") || types.includes("array");
}

async function convert(value: unknown, shape: Shape, name: string): Promise<unknown> {
  const { types } = shape;
  if (types.length === 0 || (typeof value === "string" && shape.takesAnyText)) return value;
  if (types.includes("array") && value !== null) {
    const items = await listOf(value, shape.items, name);
    return Promise.all(items.map((item) => convert(item, shape.items, name)));
  }
  if (types.includes("object")) {
    const object = typeof value === "string" ? await parseNested(value, name) : value;
    if (isRecord(object)) return convertObject(object, shape);
  }
  return typeof value === "string" ? convertScalar(value, shape) : value;
}

function convertScalar(text: string, { types, choices }: Shape): unknown {
  if (choices.includes(text)) return text;
  if ((types.includes("number") || types.includes("integer")) && NUMBER.test(text)) return Number(text);
  if (types.includes("null") && text === "null") return null;
  return (types.includes("boolean") ? BOOLEANS.get(text.toLowerCase()) : undefined) ?? text;
}

/** A list is a repeated element. One element that holds a JSON array or `<item>` children is understood too. */
async function listOf(value: unknown, items: Shape, name: string): Promise<unknown[]> {
  if (Array.isArray(value)) return value;
  if (isPayload(name) && items.takesAnyText) return [value];
  if (value === "") return [];
  let nested = value;
  if (typeof value === "string") {
    const json = value.startsWith("[") ? parseJson(value) : undefined;
    if (Array.isArray(json) && (!items.takesAnyText || json.every((item) => typeof item === "string"))) return json;
    if (value.startsWith("<item>")) nested = await parseNested(value, name);
  }
  const wrapped = isRecord(nested) && Object.keys(nested).join() === "item" && !items.propertyNames.includes("item");
  return wrapped && isRecord(nested) ? [nested.item].flat() : [value];
}

async function parseNested(text: string, name: string): Promise<unknown> {
  if (text.trim() === "") return {};
  if (!text.trimStart().startsWith("<")) return parseJson(text);
  const { XMLParser, XMLValidator } = await import("fast-xml-parser");
  // Nothing is escaped in a call, so a bare & is text, which the validator would refuse.
  const verdict = XMLValidator.validate(`<value>${text.replaceAll("&", "_")}</value>`);
  if (verdict !== true) {
    throw new ToolError(`<${name}> is not well-formed (${verdict.err.msg}). Wrap raw text in CDATA, or give JSON.`);
  }
  return new XMLParser({ parseTagValue: false, processEntities: false }).parse(text);
}
