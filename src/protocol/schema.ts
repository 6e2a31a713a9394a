import { isRecord } from "./call.js";

export type JsonSchema = Record<string, unknown>;

const DEEPEST_REFERENCE = 8;

/** A JSON Schema with its references followed and its alternatives merged: enough to turn text into values. */
export class Shape {
  private readonly options: JsonSchema[];

  constructor(
    schema: unknown,
    private readonly root: unknown = schema,
  ) {
    this.options = alternatives(schema, root, 0);
  }

  /** Empty when the schema says nothing about the type. */
  get types(): string[] {
    return [...new Set(this.options.flatMap(typesOf))];
  }

  /** Whether any string is acceptable, as opposed to none or a fixed few. */
  get takesAnyText(): boolean {
    return this.options.some((option) => typesOf(option).includes("string") && fixedValues(option).length === 0);
  }

  get choices(): unknown[] {
    return this.options.flatMap(fixedValues);
  }

  get description(): string | undefined {
    return this.options.map((option) => option.description).find((text) => typeof text === "string");
  }

  get items(): Shape {
    return new Shape({ anyOf: this.options.map((option) => option.items) }, this.root);
  }

  get propertyNames(): string[] {
    return [
      ...new Set(this.options.flatMap(({ properties }) => (isRecord(properties) ? Object.keys(properties) : []))),
    ];
  }

  get takesOtherProperties(): boolean {
    return this.options.some((option) => option.additionalProperties);
  }

  requires(name: string): boolean {
    return this.options.some(({ required }) => Array.isArray(required) && required.includes(name));
  }

  property(name: string): Shape {
    const anyOf = this.options.map(({ properties, additionalProperties }) =>
      isRecord(properties) && Object.hasOwn(properties, name) ? properties[name] : additionalProperties,
    );
    return new Shape({ anyOf }, this.root);
  }
}

function alternatives(schema: unknown, root: unknown, depth: number): JsonSchema[] {
  if (!isRecord(schema) || depth > DEEPEST_REFERENCE) return [];
  const others = [schema.anyOf, schema.oneOf, schema.allOf, referenced(schema.$ref, root)].flat();
  return [schema, ...others.flatMap((other) => alternatives(other, root, depth + 1))];
}

function referenced(pointer: unknown, root: unknown): unknown {
  if (typeof pointer !== "string" || !pointer.startsWith("#")) return undefined;
  const keys = pointer.split("/").slice(1);
  return keys.reduce((node, key) => (isRecord(node) ? node[key] : undefined), root);
}

function typesOf(schema: JsonSchema): string[] {
  if (schema.type !== undefined) return [schema.type].flat().map(String);
  if (schema.properties) return ["object"];
  return fixedValues(schema).map((value) => (value === null ? "null" : typeof value));
}

function fixedValues(schema: JsonSchema): unknown[] {
  if (Array.isArray(schema.enum)) return schema.enum;
  return "const" in schema ? [schema.const] : [];
}
