import * as z from "zod";
import { EFFORT_LEVELS } from "../models/catalog/effort.js";
import { DEFAULT_LIMITS } from "./limits.js";

export const FORMAT_VERSION = 1;

const text = z.string({ error: "text" }).trim();
const flag = z.boolean({ error: "true or false" });
const list = z.array(text, { error: "a list of text" });
const price = z.number({ error: "dollars per million tokens, 0 or more" }).min(0).optional();
// A timer overflows after 24 days.
const seconds = z.number({ error: "a number of seconds, above 0 and at most 2000000" }).positive().max(2_000_000);
const count = (least: number) => z.int({ error: `a whole number, ${least} or more` }).min(least);
const choice = <const T extends readonly string[]>(...values: T) =>
  z.enum(values, { error: `one of ${values.join(", ")}` });
const OBJECT = { error: "an object" };

const SERVER = {
  model: text.optional(),
  provider: text.optional(),
  base_url: z.url({ protocol: /^https?$/, error: "a URL that starts with http:// or https://" }).optional(),
  api_key: text.optional(),
};

/** Every setting. Each error text completes the sentence "… must be". */
export const SCHEMA = z.strictObject({
  version: z.literal(FORMAT_VERSION, { error: `${FORMAT_VERSION}; a later format needs a later Jeeves` }).optional(),
  ...SERVER,
  providers: z.record(z.string(), z.strictObject(SERVER, OBJECT), OBJECT).default({}),
  budget: count(4000).default(DEFAULT_LIMITS.budget),
  memory: choice("record", "state").default("record"),
  max_steps: count(1).optional(),
  max_cost: z.number({ error: "a number of dollars, above 0" }).positive().optional(),
  max_output_tokens: count(1).optional(),
  effort: choice(...EFFORT_LEVELS).optional(),
  mode: choice("default", "auto-edit", "plan", "yolo").default("default"),
  profile: choice("minimal", "coding", "full").default("full"),
  native_tools: flag.default(false),
  execution: choice("parallel", "sequential").default("parallel"),
  sandbox: flag.default(false),
  context_window: count(2048).optional(),
  prices: z.strictObject({ input: price, output: price, cache_read: price, cache_write: price }, OBJECT).prefault({}),
  max_retries: count(0).default(DEFAULT_LIMITS.maxRetries),
  timeouts: z
    .strictObject(
      {
        first_token: seconds.default(DEFAULT_LIMITS.firstTokenTimeoutMs / 1000),
        idle: seconds.default(DEFAULT_LIMITS.idleTimeoutMs / 1000),
      },
      OBJECT,
    )
    .prefault({}),
  permissions: z
    .strictObject(
      {
        allowed: list.default([]),
        disallowed: list.default([]),
        needs_approval: list.default([]),
        secrets: list.default([]),
      },
      OBJECT,
    )
    .prefault({}),
  tools: z
    .record(
      z.string(),
      z.looseObject(
        {
          enabled: flag.optional(),
          timeout: seconds.optional(),
          load_timeout: seconds.optional(),
          unload_after_use: flag.optional(),
        },
        OBJECT,
      ),
      OBJECT,
    )
    .default({}),
  mcpServers: z
    .record(
      z.string(),
      z.looseObject(
        {
          command: text.optional(),
          args: z.array(z.string({ error: "text" }), { error: "a list of text" }).optional(),
        },
        OBJECT,
      ),
      OBJECT,
    )
    .default({}),
  check: text.optional(),
  check_timeout: seconds.default(600),
  hooks: z
    .record(z.string(), z.array(z.unknown(), { error: "a list of matchers with their hooks" }), OBJECT)
    .default({}),
  claude_hooks: flag.default(true),
  claude_rules: flag.default(true),
  notify: choice("auto", "bell", "off").default("auto"),
  undo: z.strictObject({ enabled: flag.default(true) }, OBJECT).prefault({}),
  storage: z.strictObject({ keep_days: count(1).optional() }, OBJECT).prefault({}),
});

export type SettingsValues = z.output<typeof SCHEMA>;

/** What a trusted project may set. The endpoint, the key, the mode and the limits on spending stay the user's. */
export const PROJECT_KEYS: readonly string[] = [
  "version",
  "model",
  "budget",
  "memory",
  "max_output_tokens",
  "effort",
  "profile",
  "native_tools",
  "execution",
  "timeouts",
  "permissions",
  "tools",
  "mcpServers",
  "check",
  "check_timeout",
  "hooks",
] satisfies (keyof SettingsValues)[];

/** The type of the value at `path`, or undefined where the schema says nothing. */
export function schemaAt(path: readonly string[], schema: z.core.$ZodType = SCHEMA): z.core.$ZodType | undefined {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault) {
    return schemaAt(path, schema.unwrap());
  }
  const [name, ...rest] = path;
  if (name === undefined) return schema;
  if (schema instanceof z.ZodRecord) return schemaAt(rest, schema.valueType);
  if (schema instanceof z.ZodObject && Object.hasOwn(schema.shape, name)) return schemaAt(rest, schema.shape[name]);
  return undefined;
}

/** The dotted keys under `path`. A section whose names are the user's own, such as `tools`, is one key. */
export function settingKeys(path: readonly string[] = []): string[] {
  const schema = schemaAt(path);
  if (!(schema instanceof z.ZodObject)) return [path.join(".")];
  return Object.keys(schema.shape)
    .filter((name) => name !== "version")
    .flatMap((name) => settingKeys([...path, name]));
}
