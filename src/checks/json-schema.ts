import { Ajv, type ErrorObject, type ValidateFunction } from "ajv";
import { Ajv2019 } from "ajv/dist/2019.js";
import { Ajv2020 } from "ajv/dist/2020.js";
import formats from "ajv-formats";
import { messageOf, UsageError } from "../errors.js";
import { isRecord } from "../protocol/call.js";

/** Throws a `UsageError` for a schema that is not valid. A `$ref` to another document is never fetched. */
export function validatorFor(schema: unknown): (value: unknown) => { output: unknown } | { problems: string[] } {
  const validate = compile(schema);
  return (value) => (validate(value) ? { output: value } : { problems: (validate.errors ?? []).map(describe) });
}

function compile(schema: unknown): ValidateFunction {
  if (typeof schema !== "boolean" && !isRecord(schema)) throw new UsageError("A JSON Schema must be an object.");
  const { $schema = "", $async: _, ...rest } = typeof schema === "boolean" ? { allOf: [schema] } : schema;
  // Keywords that JSON Schema does not know are ignored, so a schema that is wrapped for an API would accept anything.
  const wrapper = ["schema", "json_schema", "input_schema"].find((key) => isRecord(Reflect.get(rest, key)));
  if (wrapper && !("properties" in rest)) {
    throw new UsageError(`The JSON Schema is wrapped in another object. Give only what stands under "${wrapper}".`);
  }
  const draft = String($schema);
  // A schema that names no draft may be written in either of the two that are in wide use.
  const dialects = /draft-0/.test(draft) ? [Ajv] : /2019-09/.test(draft) ? [Ajv2019] : [Ajv2020, Ajv];
  const errors: unknown[] = [];
  for (const Dialect of dialects) {
    try {
      return formats.default(new Dialect({ allErrors: true, strict: false, logger: false })).compile(rest);
    } catch (error) {
      errors.push(error);
    }
  }
  throw new UsageError(`That is not a valid JSON Schema: ${messageOf(errors[0]).replace("schema is invalid: ", "")}`);
}

function describe({ instancePath, message, params }: ErrorObject): string {
  const detail = params.allowedValues ?? params.allowedValue ?? params.additionalProperty ?? params.unevaluatedProperty;
  return `${instancePath || "/"}: ${message}${detail === undefined ? "" : ` (${JSON.stringify(detail)})`}`;
}
