import {
  auth,
  computeScopeUnion,
  discoverOAuthServerInfo,
  extractWWWAuthenticateParams,
  type OAuthClientProvider,
} from "@modelcontextprotocol/client";
import { unlessAborted } from "../../../src/async/watchdog.js";
import { type Fetch, proxyFetch } from "../../web/proxy-fetch.js";
import type { Remote } from "../settings.js";
import { type Callback, listenForCallback } from "./callback.js";
import type { Login } from "./login-file.js";

const REQUEST_MS = 30_000;

/** Sends the user to `url`. `offer` takes the address that their browser ended at, if they paste it. */
export type SendUser = (url: string, offer: Callback["offer"]) => void;

/** Runs OAuth's authorization code flow with PKCE, and stores the tokens. An earlier login stands until it succeeds. */
export async function logIn(server: Remote, sendUser: SendUser, signal: AbortSignal): Promise<void> {
  const fetch = proxyFetch();
  const fetchFn: Fetch = (url, init) =>
    fetch(url, { ...init, signal: AbortSignal.any([signal, AbortSignal.timeout(REQUEST_MS)]) });
  const { resourceMetadataUrl, scope: asked, refused } = await challengeOf(server, fetchFn);
  const discovery = await discoverOAuthServerInfo(server.url, { resourceMetadataUrl, fetchFn });
  const { authorizationServerMetadata: metadata } = discovery;
  if (!metadata && !refused) throw new Error("it does not ask for a login");
  const { clientId, clientSecret, callbackPort, scopes } = server.oauth;
  if (metadata && !metadata.registration_endpoint && !clientId) {
    throw new Error('it takes only registered apps. Register one, and put "oauth": { "clientId": … } in its entry');
  }

  const earlier = server.login.read();
  const scope = computeScopeUnion(scopes ?? asked, earlier?.wantedScope, earlier?.wantedScope && earlier.tokens.scope);
  const issuer = metadata?.issuer ?? discovery.authorizationServerUrl;
  const given = clientId ? { client_id: clientId, client_secret: clientSecret, issuer } : undefined;
  const callback = await listenForCallback(callbackPort);
  try {
    const draft: Partial<Login> = { client: given, discovery };
    const provider = providerFor(draft, callback, sendUser);
    const options = { serverUrl: server.url, resourceMetadataUrl, scope, fetchFn };
    await auth(provider, options);
    const params = await unlessAborted(callback.received, signal);
    const authorizationCode = params.get("code");
    if (!authorizationCode) throw new Error(`it answered ${params.get("error_description") ?? params.get("error")}`);
    await auth(provider, { ...options, authorizationCode, iss: params.get("iss") ?? undefined });
    const { client, tokens } = draft;
    if (!client || !tokens) throw new Error("it gave no token");
    server.login.write({ client, tokens: { scope, ...tokens }, discovery });
  } finally {
    callback.close();
  }
}

/** A server's refusal says who issues its tokens, and for which scope. */
async function challengeOf({ type, url, headers }: Remote, fetch: Fetch) {
  const ping = { method: "POST", body: JSON.stringify({ jsonrpc: "2.0", id: 0, method: "ping" }) };
  const response = await fetch(url, {
    ...(type === "http" && ping),
    headers: { ...headers, "content-type": "application/json", accept: "application/json, text/event-stream" },
    redirect: "manual",
  });
  await response.body?.cancel();
  return { ...extractWWWAuthenticateParams(response), refused: response.status === 401 };
}

/** Keeps all that the SDK would store in `draft`. */
function providerFor(draft: Partial<Login>, callback: Callback, sendUser: SendUser): OAuthClientProvider {
  let verifier = "";
  return {
    redirectUrl: callback.url,
    clientMetadata: {
      client_name: "Jeeves",
      redirect_uris: [callback.url],
      grant_types: ["authorization_code", "refresh_token"],
      response_types: ["code"],
      token_endpoint_auth_method: "none",
    },
    state: () => callback.state,
    discoveryState: () => draft.discovery,
    clientInformation: () => draft.client,
    saveClientInformation: (client) => void Object.assign(draft, { client }),
    tokens: () => undefined,
    saveTokens: (tokens) => void Object.assign(draft, { tokens }),
    codeVerifier: () => verifier,
    saveCodeVerifier(value) {
      verifier = value;
    },
    redirectToAuthorization: (url) => sendUser(url.href, callback.offer),
  };
}
