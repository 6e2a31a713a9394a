import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { InvalidGrantError } from "@modelcontextprotocol/sdk/server/auth/errors.js";
import { mcpAuthRouter } from "@modelcontextprotocol/sdk/server/auth/router.js";
import { createMcpExpressApp } from "@modelcontextprotocol/sdk/server/express.js";
import { createMcpHandler } from "@modelcontextprotocol/server";
import { onTestFinished } from "vitest";
import { modernServer } from "./modern-server.js";

async function listen(handler) {
  const http = createServer(handler);
  await once(http.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => http.close().closeAllConnections());
  return `http://127.0.0.1:${http.address().port}`;
}

/** The modern server on loopback. `intercept` may answer a request in its place, and `edit` changes an answer's text. */
export async function modernOverHttp({ legacy = "reject", intercept = () => undefined, edit = undefined } = {}) {
  const handler = createMcpHandler(modernServer, { legacy });
  const origin = await listen(async (incoming, outgoing) => {
    const { method, headers } = incoming;
    const body = method === "POST" ? await buffer(incoming) : undefined;
    const request = new Request(origin + incoming.url, { method, headers, body });
    let response = intercept(request) ?? (await handler.fetch(request));
    if (edit && headers["mcp-method"] === "tools/list") response = new Response(edit(await response.text()), response);
    outgoing.writeHead(response.status, Object.fromEntries(response.headers));
    if (response.body) Readable.fromWeb(response.body).pipe(outgoing);
    else outgoing.end();
  });
  return `${origin}/mcp`;
}

/** That server behind OAuth, with the official SDK's authorization server on a port of its own. */
export async function hostedServer({ registration = true } = {}) {
  const clients = new Map([["app", { client_id: "app", redirect_uris: ["http://127.0.0.1/callback"] }]]);
  const [grants, access, refresh] = [new Map(), new Map(), new Map()];
  const state = { access, refresh, refreshes: 0, consent: true, needs: "read", issuerHeaders: [] };
  const issue = (scope) => {
    const tokens = { access_token: randomUUID(), refresh_token: randomUUID(), token_type: "bearer", scope };
    access.set(tokens.access_token, scope);
    refresh.set(tokens.refresh_token, scope);
    return tokens;
  };
  const registerClient = (client) => clients.set(client.client_id, client) && client;
  const provider = {
    clientsStore: { getClient: (id) => clients.get(id), ...(registration && { registerClient }) },
    async authorize(_, params, response) {
      const code = randomUUID();
      grants.set(code, params);
      const answer = state.consent ? { code } : { error: "access_denied" };
      response.redirect(`${params.redirectUri}?${new URLSearchParams({ ...answer, state: params.state })}`);
    },
    challengeForAuthorizationCode: async (_, code) => grants.get(code).codeChallenge,
    exchangeAuthorizationCode: async (_, code) => issue(grants.get(code).scopes.join(" ")),
    async exchangeRefreshToken(_, token) {
      const scope = refresh.get(token);
      if (!refresh.delete(token)) throw new InvalidGrantError("Spent");
      state.refreshes++;
      return issue(scope);
    },
  };
  const app = createMcpExpressApp();
  const issuer = await listen(
    (request, response) => state.issuerHeaders.push(request.headers) && app(request, response),
  );
  app.use(mcpAuthRouter({ provider, issuerUrl: new URL(issuer) }));

  const url = await modernOverHttp({
    intercept(request) {
      if (request.url.endsWith("/resource"))
        return Response.json({ resource: url, authorization_servers: [`${issuer}/`] });
      const scope = access.get(request.headers.get("authorization")?.replace("Bearer ", ""));
      if (scope?.includes(state.needs)) return undefined;
      const details = scope ? `error="insufficient_scope", scope="${state.needs}"` : 'scope="read"';
      const headers = { "www-authenticate": `Bearer ${details}, resource_metadata="${url}/resource"` };
      return new Response(null, { status: scope ? 403 : 401, headers });
    },
  });
  return Object.assign(state, { url });
}
