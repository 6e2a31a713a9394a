import {
  type AuthProvider,
  OAuthError,
  OAuthErrorCode,
  refreshAuthorization,
  UnauthorizedError,
} from "@modelcontextprotocol/client";
import type { Fetch } from "../../web/proxy-fetch.js";
import type { Login, LoginFile } from "./login-file.js";

const REFRESH_MS = 15_000;

/** Sends the stored token, and refreshes it when the server refuses it. It never starts a login: the user does. */
export function bearerTokens(file: LoginFile, fetch: Fetch): AuthProvider {
  let sent: string | undefined;
  return {
    async token() {
      sent = file.read()?.tokens.access_token;
      return sent;
    },
    async onUnauthorized() {
      const refused = sent;
      if (!file.read()) throw new UnauthorizedError();
      // Another call, or another Jeeves, may have refreshed it meanwhile.
      await file.update((login) => (login.tokens.access_token === refused ? refreshed(login, fetch) : login));
    },
  };
}

async function refreshed(login: Login, fetch: Fetch): Promise<Login> {
  const { client, tokens, discovery } = login;
  if (!tokens.refresh_token) throw new UnauthorizedError();
  try {
    const fresh = await refreshAuthorization(discovery.authorizationServerUrl, {
      metadata: discovery.authorizationServerMetadata,
      resource: discovery.resourceMetadata?.resource,
      clientInformation: client,
      refreshToken: tokens.refresh_token,
      fetchFn: (url, init) => fetch(url, { ...init, signal: AbortSignal.timeout(REFRESH_MS) }),
    });
    return { ...login, tokens: { ...tokens, ...fresh } };
  } catch (error) {
    throw error instanceof OAuthError && error.code !== OAuthErrorCode.ServerError ? new UnauthorizedError() : error;
  }
}
