import { PassThrough, Readable, Writable } from "node:stream";
import { client, ndJsonStream, PROTOCOL_VERSION } from "@agentclientprotocol/sdk";
import { onTestFinished } from "vitest";
import { cli } from "../../support/cli.js";
import { modelServer } from "../../support/model-server.js";

/** A project and a loopback model that gives `replies`. `connect` starts `jeeves acp` there, under the SDK's client. */
export async function project(replies, { files = {}, config = {} } = {}) {
  const server = await modelServer(replies);
  onTestFinished(server.close);
  const jeeves = cli({ files, config: { base_url: server.url, provider: "anthropic", api_key: "dummy", ...config } });
  return { ...jeeves, server, connect: (options = {}) => connect(jeeves, options) };
}

/** The same, with one thread open. */
export async function thread(replies, options = {}) {
  const place = await project(replies, options);
  const editor = await place.connect(options);
  const { sessionId, modes } = await editor.request("session/new", {
    cwd: place.cwd,
    mcpServers: options.mcpServers ?? [],
  });
  return { ...place, ...editor, sessionId, modes, send: (prompt) => editor.prompt(sessionId, prompt) };
}

async function connect(jeeves, { args = [], capabilities = {}, choose = () => "no", fill = undefined }) {
  const running = jeeves.start(["acp", ...args]);
  const { stdin, stdout } = running.child;
  const updates = [];
  const asked = [];
  const { agent } = client({ name: "test" })
    .onNotification("session/update", ({ params }) => void updates.push(params.update))
    .onRequest("session/request_permission", async ({ params }) => {
      asked.push(params);
      return { outcome: { outcome: "selected", optionId: await choose(params) } };
    })
    .onRequest("elicitation/create", ({ params }) => fill(params))
    .connect(ndJsonStream(Writable.toWeb(stdin), Readable.toWeb(stdout.pipe(new PassThrough()))));
  const request = (method, params) => agent.request(method, params);
  const introduction = await request("initialize", {
    protocolVersion: PROTOCOL_VERSION,
    clientCapabilities: capabilities,
  });
  const all = (kind) => updates.filter(({ sessionUpdate }) => sessionUpdate === kind);
  return {
    ...running,
    introduction,
    updates,
    asked,
    request,
    all,
    cancel: (sessionId) => agent.notify("session/cancel", { sessionId }),
    async prompt(sessionId, content) {
      const prompt = typeof content === "string" ? [{ type: "text", text: content }] : content;
      return (await request("session/prompt", { sessionId, prompt })).stopReason;
    },
    said: (kind = "agent_message_chunk") => all(kind).reduce((text, { content }) => text + content.text, ""),
    /** Each call as the editor would show it now. */
    calls: () =>
      all("tool_call").map((call) =>
        Object.assign({}, ...updates.filter(({ toolCallId }) => toolCallId === call.toolCallId)),
      ),
  };
}
