import { fromJsonSchema, type PrimitiveSchemaDefinition } from "@modelcontextprotocol/client";
import { oneLine } from "../../src/text/shorten.js";

/** Typed for a field that is optional or has a default. An empty answer cannot serve: it dismisses the question. */
const SKIP = "-";

export type FieldValue = string | number | boolean | string[];

type Choices = Map<string, string | boolean>;

/** One field of a server's form: how to ask for it, and how to read the answer. */
export class FormField {
  /** The values on offer, by their titles. Empty for free text. */
  private readonly choices: Choices;

  constructor(
    readonly name: string,
    private readonly schema: PrimitiveSchemaDefinition,
    private readonly required: boolean,
  ) {
    this.choices = choicesOf(schema);
  }

  get label(): string {
    const { title = this.name, description, default: usual, type } = this.schema;
    const notes = [
      description && oneLine(description, 300),
      type === "array" && `any of ${[...this.choices.keys()].join(", ")}, with commas between`,
      usual === undefined ? !this.required && `type ${SKIP} to leave it out` : `type ${SKIP} for ${usual}`,
    ].filter(Boolean);
    return oneLine(title, 100) + (notes.length > 0 ? ` (${notes.join("; ")})` : "");
  }

  /** Undefined when the answer must be typed. */
  get options(): string[] | undefined {
    return this.choices.size > 0 && this.schema.type !== "array" ? [...this.choices.keys()] : undefined;
  }

  /** Neither a value nor a problem, for a field that is left out. */
  async read(answer: string): Promise<{ value?: FieldValue; problem?: string }> {
    const text = answer.trim();
    if (text === SKIP && (!this.required || this.schema.default !== undefined)) return { value: this.schema.default };
    const value = this.valueOf(text);
    const { issues } = await fromJsonSchema(this.schema)["~standard"].validate(value);
    return issues
      ? { problem: `That does not fit: ${oneLine(issues[0]?.message.replace(/^data/, "it") ?? "", 200)}.` }
      : { value };
  }

  private valueOf(text: string): FieldValue {
    const { type } = this.schema;
    const chosen = (title: string) =>
      [...this.choices].find(([known]) => known.toLowerCase() === title.toLowerCase())?.[1] ?? title;
    if (type === "array") return text.split(",").map((item) => String(chosen(item.trim())));
    if (type === "number" || type === "integer") return text && Number.isFinite(Number(text)) ? Number(text) : text;
    if (type === "boolean" && /^(y|true|n|false)$/i.test(text)) return /^[yt]/i.test(text);
    return this.choices.get(text) ?? chosen(text);
  }
}

function choicesOf(schema: PrimitiveSchemaDefinition): Choices {
  if (schema.type === "boolean") return new Map(Object.entries({ Yes: true, No: false }));
  const source = schema.type === "array" ? schema.items : schema;
  const titled = "oneOf" in source ? source.oneOf : "anyOf" in source ? source.anyOf : [];
  const titles = "enumNames" in source && Array.isArray(source.enumNames) ? source.enumNames : [];
  if ("enum" in source) return new Map(source.enum.map((value, index) => [titles[index] ?? value, value]));
  return new Map(titled.map((choice) => [choice.title, choice.const]));
}
