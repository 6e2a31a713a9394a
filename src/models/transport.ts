import http from "node:http";
import { Readable } from "node:stream";
import { hasCode } from "../errors.js";
import { ModelError } from "./model.js";

type Fetch = (url: string | URL | Request, init?: RequestInit) => Promise<Response>;

/** What both SDKs are told. Retries and timeouts are the loop's, and the screen is not theirs to write on. */
export function sdkOptions(baseURL: string, env: NodeJS.ProcessEnv) {
  return { baseURL, fetch: httpFetch(baseURL, env), maxRetries: 0, timeout: 2 ** 31 - 1, logLevel: "off" } as const;
}

/**
 * The part of `fetch` that the SDKs use, over node:http. Node's own compiles a WebAssembly parser at first use, closes
 * a connection after 4 idle seconds, and gives up after 300 silent ones whatever the settings say.
 */
function httpFetch(baseUrl: string, env: NodeJS.ProcessEnv): Fetch {
  let agent: Promise<http.Agent> | undefined;
  return async (url, init = {}) => {
    agent ??= agentFor(new URL(baseUrl), env);
    const reply = await post(new URL(String(url)), init, await agent);
    const headers = Object.entries(reply.headers).map(([name, value]): [string, string] => [name, String(value)]);
    // A web page under 200, such as a site's front page or a sign-in, would pass for a stream that was dropped.
    const isPage = reply.statusCode === 200 && reply.headers["content-type"]?.startsWith("text/html");
    if (isPage) {
      reply.destroy();
      throw new ModelError(
        "fatal",
        `${new URL(baseUrl).host} answered with a web page. Set base_url to the root of the API, which often ends in /v1.`,
      );
    }
    return new Response(Readable.toWeb(reply) as ReadableStream, { status: reply.statusCode, headers });
  };
}

async function agentFor(url: URL, _env: NodeJS.ProcessEnv): Promise<http.Agent> {
  const { Agent } = url.protocol === "https:" ? await import("node:https") : http;
  return new Agent({ keepAlive: true, timeout: 60_000 });
}

function post(url: URL, init: RequestInit, agent: http.Agent): Promise<http.IncomingMessage> {
  const headers = Object.fromEntries(new Headers(init.headers));
  return new Promise((resolve, reject) => {
    let answered = false;
    const request = http.request(url, { method: init.method, headers, agent, signal: init.signal ?? undefined });
    request.on("response", (reply) => {
      answered = true;
      resolve(reply);
    });
    request.on("error", (error) => {
      // The server closed a kept connection just as it was taken up again.
      if (!answered && request.reusedSocket && hasCode(error, "ECONNRESET", "EPIPE")) resolve(post(url, init, agent));
      else reject(error);
    });
    request.end(init.body);
  });
}
