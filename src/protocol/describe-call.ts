import { type JsonSchema, Shape } from "./schema.js";

const DEEPEST_EXAMPLE = 4;

/** Teaches a call from its JSON Schema: the XML's shape, with each parameter's type and purpose as its text. */
export function describeCall(name: string, description: string, schema: JsonSchema): string {
  return `<${name}>${children(new Shape(schema), 0)}</${name}> ${description.trim()}`.trimEnd();
}

function children(shape: Shape, depth: number): string {
  return shape.propertyNames.map((name) => element(name, shape.property(name), shape.requires(name), depth)).join("");
}

function element(name: string, shape: Shape, required: boolean, depth: number): string {
  const repeats = shape.types.includes("array");
  const value = repeats ? shape.items : shape;
  const notes = [shape.description, repeats && "repeatable", !required && "optional"].filter(Boolean).join("; ");
  const remark = notes && ` (${notes.replace(/\s+/g, " ")})`;
  if (value.propertyNames.length > 0 && depth < DEEPEST_EXAMPLE) {
    return `<${name}>${children(value, depth + 1)}</${name}>${remark}`;
  }
  return `<${name}>${typeName(value)}${remark}</${name}>`;
}

function typeName({ choices, types, takesAnyText }: Shape): string {
  if (choices.length > 0 && !takesAnyText) return choices.join("|");
  const names = types.filter((type) => type !== "null").map((type) => (/object|array/.test(type) ? "JSON" : type));
  return names.join("|") || "string";
}
