import { providerAt } from "../endpoints/providers.js";
import { hostOf, type Server } from "../endpoints/server.js";

/** The headers that carry the key. Gateways differ in which they read, so they get each that is usual. */
export function keyHeaders(server: Server): Record<string, string> {
  const { apiKey, wire, provider, baseUrl } = server;
  if (!apiKey) return {};
  const azure = provider === "azure" || /\.azure(-api)?\.(com|net|us)$/.test(hostOf(server));
  return {
    authorization: `Bearer ${apiKey}`,
    ...(wire === "messages" && !providerAt(baseUrl) && { "x-api-key": apiKey }),
    ...(wire !== "messages" && azure && { "api-key": apiKey }),
  };
}
