import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { crc32 } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { cli } from "../support/cli.js";
import { scratch } from "../support/scratch.js";
import { serve } from "./support.js";

/** Without these, the SDKs look for credentials at their cloud's metadata address. */
const NO_METADATA = { AWS_EC2_METADATA_DISABLED: "true", METADATA_SERVER_DETECTION: "none" };
const EVENTS = [
  { type: "message_start", message: { usage: { input_tokens: 1000, output_tokens: 1 } } },
  { type: "content_block_delta", index: 0, delta: { type: "text_delta", text: "Hello." } },
  { type: "message_delta", delta: { stop_reason: "end_turn" }, usage: { output_tokens: 2 } },
  { type: "message_stop" },
];

const greet = (provider, env, flags = []) =>
  cli({ env: { ...NO_METADATA, ...env } }).run(["--provider", provider, "--max-cost", "1", ...flags, "-p", "Greet me"]);

/** Answers Bedrock's and Vertex's calls, and gives a token to Google's sign-in. */
async function cloud() {
  const requests = [];
  const server = createServer(async (request, response) => {
    const { url, headers } = request;
    const body = await text(request);
    if (url === "/token") {
      response.writeHead(200, { "content-type": "application/json" });
      return void response.end('{"access_token":"dummy-token","expires_in":3600}');
    }
    requests.push({ url, headers, body: JSON.parse(body) });
    const binary = url.startsWith("/model/");
    response.writeHead(200, { "content-type": binary ? "application/vnd.amazon.eventstream" : "text/event-stream" });
    const frames = EVENTS.map(
      binary ? amazonFrame : (event) => Buffer.from(`event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`),
    );
    response.end(Buffer.concat(frames));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { requests, origin: `http://127.0.0.1:${server.address().port}` };
}

/** Two lengths and their checksum, the headers, the payload, and a checksum of it all. */
function amazonFrame(event) {
  const word = (value) => Buffer.from(new Uint32Array([value]).buffer).reverse();
  const checked = (...parts) => Buffer.concat([...parts, word(crc32(Buffer.concat(parts)))]);
  const header = (name, value) =>
    Buffer.from([name.length, ...Buffer.from(name), 7, 0, value.length, ...Buffer.from(value)]);
  const headers = Buffer.concat([header(":message-type", "event"), header(":event-type", "chunk")]);
  const payload = Buffer.from(JSON.stringify({ bytes: btoa(JSON.stringify(event)) }));
  return checked(checked(word(16 + headers.length + payload.length), word(headers.length)), headers, payload);
}

test.each([
  [{ AWS_ACCESS_KEY_ID: "dummy", AWS_SECRET_ACCESS_KEY: "dummy" }, /^AWS4-HMAC-SHA256 .*\/eu-west-1\/bedrock\//],
  [{ AWS_BEARER_TOKEN_BEDROCK: "dummy" }, /^Bearer dummy$/],
])("Bedrock is asked with %j, and its model has a price", async (credentials, authorization) => {
  const { origin, requests } = await cloud();
  const env = { ...credentials, AWS_REGION: "eu-west-1", ANTHROPIC_BEDROCK_BASE_URL: origin };
  expect(await greet("bedrock", env)).toMatchObject({ code: 0, stdout: "Hello.\n" });
  expect(requests).toMatchObject([
    {
      url: "/model/global.anthropic.claude-sonnet-5-5/invoke-with-response-stream",
      headers: { authorization: expect.stringMatching(authorization) },
      body: { thinking: { type: "adaptive" } },
    },
  ]);
});

test("Bedrock without credentials stops at once, and says how to sign in", async () => {
  const { code, stderr } = await greet("bedrock", { ANTHROPIC_BEDROCK_BASE_URL: (await cloud()).origin });
  expect([code, stderr]).toEqual([1, expect.stringContaining("Sign in")]);
  expect(stderr).not.toContain("Gave up");
});

test("Vertex is asked with Google's credentials", async () => {
  const { origin, requests } = await cloud();
  const folder = scratch({ subject: "dummy" });
  const account = {
    type: "external_account",
    audience: "dummy",
    subject_token_type: "urn:ietf:params:oauth:token-type:jwt",
    token_url: `${origin}/token`,
    credential_source: { file: join(folder, "subject") },
  };
  writeFileSync(join(folder, "account.json"), JSON.stringify(account));
  const env = {
    GOOGLE_APPLICATION_CREDENTIALS: join(folder, "account.json"),
    GOOGLE_CLOUD_PROJECT: "dummy",
    ANTHROPIC_VERTEX_PROJECT_ID: "dummy",
    ANTHROPIC_VERTEX_BASE_URL: `${origin}/v1`,
  };
  expect(await greet("vertex", env)).toMatchObject({ code: 0, stdout: "Hello.\n" });
  const url = "/v1/projects/dummy/locations/global/publishers/anthropic/models/claude-sonnet-5-5:streamRawPredict";
  expect(requests).toMatchObject([{ url, headers: { authorization: "Bearer dummy-token" } }]);
});

test.each([
  ["foundry", "ANTHROPIC_FOUNDRY_BASE_URL", "ANTHROPIC_FOUNDRY_API_KEY", [], "/anthropic/v1/messages", "x-api-key"],
  ["azure", "AZURE_OPENAI_ENDPOINT", "AZURE_OPENAI_API_KEY", [], "/openai/v1/chat/completions", "api-key"],
  ["azure", "AZURE_OPENAI_ENDPOINT", "AZURE_OPENAI_API_KEY", ["--native-tools"], "/openai/v1/responses", "api-key"],
])("%s needs only %s and %s, with the flags %j", async (provider, address, key, flags, path, header) => {
  const server = await serve(["Hello."]);
  expect(await greet(provider, { [address]: server.origin, [key]: "dummy" }, flags)).toMatchObject({
    stdout: "Hello.\n",
  });
  expect(server.requests).toMatchObject([{ path, headers: { [header]: "dummy" } }]);
});

test("a cloud with no address names its variable", async () => {
  const { code, stderr } = await greet("azure", { AZURE_OPENAI_API_KEY: "dummy" });
  expect([code, stderr]).toEqual([2, expect.stringContaining("AZURE_OPENAI_ENDPOINT")]);
});

test("a missing package gets the command that installs it", async () => {
  const folder = scratch({
    "hooks.mjs":
      'export const resolve = (name, context, next) => next(name.replace("bedrock-sdk", "absent"), context);',
    "register.mjs": 'import { register } from "node:module"; register("./hooks.mjs", import.meta.url);',
  });
  const NODE_OPTIONS = `--import ${pathToFileURL(join(folder, "register.mjs"))}`;
  const { code, stderr } = await greet("bedrock", { NODE_OPTIONS, ANTHROPIC_BEDROCK_BASE_URL: (await cloud()).origin });
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/not installed.*npm install -g @anthropic-ai\/bedrock-sdk/),
  ]);
});
