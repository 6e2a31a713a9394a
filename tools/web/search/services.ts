import * as z from "zod";

export const SERVICE_NAMES = ["brave", "tavily", "exa", "searxng"] as const;
export type ServiceName = (typeof SERVICE_NAMES)[number];

export interface SearchHit {
  title: string;
  url: string;
  snippet: string;
  date?: string;
}

export interface SearchRequest {
  path: string;
  headers?: Record<string, string>;
  /** Sent as JSON, by POST. */
  body?: object;
}

/** One search service's API. */
export interface Service {
  /** Where a hosted service is. Without it, the user gives the address, and no key is needed. */
  host?: string;
  /** The variable that holds its key, or its address. */
  variable: string;
  request(query: string, count: number, key: string): SearchRequest;
  /** Reads the answer. `failures` are the sources that a metasearch could not reach. */
  answer: z.ZodType<{ hits: SearchHit[]; failures?: string[] }>;
}

const text = z.string().catch("");

/** The results under each service's own field names. One without an address is left out. */
function hits(snippet: string, date?: string) {
  const hit = z.looseObject({ title: text, url: text }).transform((found) => ({
    title: found.title,
    url: found.url,
    snippet: [found[snippet] ?? ""].flat().join(" … "),
    date: date && text.parse(found[date]).slice(0, 10),
  }));
  return z.array(hit).transform((all) => all.filter(({ url }) => url));
}

export const SERVICES: Record<ServiceName, Service> = {
  brave: {
    host: "https://api.search.brave.com",
    variable: "BRAVE_API_KEY",
    request: (q, count, key) => ({
      path: `res/v1/web/search?${new URLSearchParams({ q, count: String(count), text_decorations: "false" })}`,
      headers: { "x-subscription-token": key },
    }),
    // With no results, there is no `web`.
    answer: z
      .object({ web: z.object({ results: hits("description", "page_age") }).nullish() })
      .transform(({ web }) => ({ hits: web?.results ?? [] })),
  },
  tavily: {
    host: "https://api.tavily.com",
    variable: "TAVILY_API_KEY",
    request: (query, count, key) => ({
      path: "search",
      headers: { authorization: `Bearer ${key}` },
      body: { query, max_results: count },
    }),
    answer: z.object({ results: hits("content") }).transform(({ results }) => ({ hits: results })),
  },
  exa: {
    host: "https://api.exa.ai",
    variable: "EXA_API_KEY",
    request: (query, count, key) => ({
      path: "search",
      headers: { "x-api-key": key },
      body: { query, numResults: count, contents: { highlights: true } },
    }),
    answer: z.object({ results: hits("highlights", "publishedDate") }).transform(({ results }) => ({ hits: results })),
  },
  searxng: {
    variable: "SEARXNG_URL",
    request: (q) => ({ path: `search?${new URLSearchParams({ q, format: "json" })}` }),
    answer: z
      .object({ results: hits("content", "publishedDate"), unresponsive_engines: z.array(z.array(text)).catch([]) })
      .transform(({ results, unresponsive_engines: failed }) => ({
        hits: results,
        failures: failed.map((one) => one.join(": ")),
      })),
  },
};
