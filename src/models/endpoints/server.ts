/** Where requests go, and with which key. */
export interface Server {
  /** A model that needs the Responses API gets it from a `chat` server. */
  wire: "messages" | "chat" | "responses";
  /** Empty where a cloud's SDK works out the address. */
  baseUrl: string;
  /** The id of a known provider. */
  provider?: string;
  /** OpenRouter's upstream providers, in order of preference. */
  route?: string[];
  /** A server of the user's own may need none. */
  apiKey?: string;
  /** `api_key`, or the variable that held the key. */
  keySource?: string;
}

export function isHttp(url: string | undefined): url is string {
  return url !== undefined && /^https?:\/\//i.test(url) && URL.canParse(url);
}

/** Users paste the whole address of the API, while each SDK adds the last part itself. */
export function rootOf(url: string, wire: Server["wire"]): string {
  const lastPart = wire === "messages" ? /\/v1(\/messages)?$/ : /\/(chat\/completions|responses)$/;
  return url.replace(/^[^?]*/, (address) => address.replace(/\/+$/, "").replace(lastPart, ""));
}

/** Whether the address may lack its `/v1`: servers print their bare origin, and few serve their API there. */
export function mayLackVersion({ baseUrl, wire }: Server): boolean {
  return wire !== "messages" && URL.canParse(baseUrl) && new URL(baseUrl).pathname === "/";
}

/** How a message names the server. */
export function hostOf({ baseUrl, provider }: Server): string {
  return URL.canParse(baseUrl) ? new URL(baseUrl).host : (provider ?? "The server");
}
