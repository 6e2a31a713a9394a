import {
  ProtocolError,
  SdkErrorCode,
  SSEClientTransport,
  StreamableHTTPClientTransport,
  type Transport,
} from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { hasCode } from "../../src/errors.js";
import { proxyFetch } from "../web/proxy-fetch.js";
import { bearerTokens } from "./oauth/bearer.js";
import { hasStatus, isUnreachable } from "./problems.js";
import { ProcessTransport } from "./process-transport.js";
import type { Address } from "./settings.js";

/** One way to open a session. `auto` asks for the 2026 protocol, and `legacy` starts with the earlier `initialize`. */
export interface Handshake {
  type: Address["type"];
  versions: "auto" | "legacy";
}

/** Over HTTP, asking costs one request. An older program on stdio may ignore the question, or die of it. */
export function firstHandshake({ type }: Address): Handshake {
  return { type, versions: type === "http" ? "auto" : "legacy" };
}

/** What to try when a handshake has failed in a way that another might not. */
export function nextHandshake({ type, versions }: Handshake, error: unknown): Handshake | undefined {
  if (type === "stdio")
    return versions === "legacy" && error instanceof ProtocolError ? { type, versions: "auto" } : undefined;
  if (type === "sse" || isUnreachable(error)) return undefined;
  if (hasStatus(error, 404, 405)) return { type: "sse", versions: "legacy" };
  return versions === "auto" && hasCode(error, SdkErrorCode.EraNegotiationFailed)
    ? { type, versions: "legacy" }
    : undefined;
}

/** `onOutput` hears what a program writes to its error output. */
export function transportFor(address: Address, { type }: Handshake, onOutput: (text: string) => void): Transport {
  if (address.type === "stdio") {
    // On Windows the SDK's transport is needed to start a .cmd such as npx, and there are no process groups.
    const transport =
      process.platform === "win32"
        ? new StdioClientTransport({ ...address, stderr: "pipe" })
        : new ProcessTransport(address);
    transport.stderr?.on("data", (chunk) => onOutput(String(chunk)));
    return transport;
  }
  const { url, headers, login } = address;
  const Remote = type === "sse" ? SSEClientTransport : StreamableHTTPClientTransport;
  const fetch = proxyFetch();
  const authProvider = new Headers(headers).has("authorization") ? undefined : bearerTokens(login, fetch);
  return new Remote(url, { requestInit: { headers }, fetch, authProvider });
}
