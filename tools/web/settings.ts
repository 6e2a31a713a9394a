import { domainToASCII } from "node:url";
import * as z from "zod";
import { ToolError } from "../../src/errors.js";
import { SERVICE_NAMES } from "./search/services.js";
import { say } from "./words.js";

/** A list entry that is not a domain would match nothing, and on the block list nobody would notice. */
const domain = z
  .string()
  .transform((entry) => domainToASCII(entry.replace(/^\*?\.|\.$/g, "").replace(/[/*]/, " ")))
  .refine(Boolean, "expected a domain, such as example.com");

const TEXT_TYPES = ["text/*", "*/json", "*+json", "*/xml", "*+xml", "*/javascript", "*/yaml", "*/x-yaml", "*/toml"];

export const fetchSettings = z.object({
  allowed_domains: z.array(domain).default([]),
  blocked_domains: z.array(domain).default([]),
  content_types: z.array(z.string().toLowerCase()).default(TEXT_TYPES),
  max_bytes: z.number().int().positive().max(50_000_000).default(3_000_000),
  max_redirects: z.number().int().min(0).max(20).default(5),
  request_timeout: z.number().positive().max(600).default(20),
});
export type FetchSettings = z.infer<typeof fetchSettings>;

export const searchSettings = z.object({
  service: z
    .string()
    .toLowerCase()
    .pipe(z.enum([...SERVICE_NAMES, "browser"]))
    .optional(),
  api_key: z.coerce.string().trim().optional(),
  url: z.url({ protocol: /^https?$/, error: "expected an address that starts with http:// or https://" }).optional(),
  max_results: z.number().int().min(1).max(20).default(8),
  engine: z.string().optional(),
  engines: z
    .record(z.string(), z.string().regex(/^https?:\/\/[^/?#{]+[/?#].*\{query\}/, "expected a web address with {query}"))
    .default({}),
});

export function readSettings<Schema extends z.ZodType>(tool: string, schema: Schema, given: unknown): z.infer<Schema> {
  const { data, error } = schema.safeParse(given);
  if (!error) return data;
  const faults = error.issues.map(({ path, message }) => `tools.${tool}.${path.join(".")}: ${message}`);
  throw new ToolError(say("bad-settings", { faults: faults.join("; ") }));
}
