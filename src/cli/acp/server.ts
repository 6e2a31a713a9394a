import { agent, type InitializeResponse, PROTOCOL_VERSION, RequestError, type Stream } from "@agentclientprotocol/sdk";
import manifest from "../../../package.json" with { type: "json" };
import { messageOf, UsageError } from "../../errors.js";
import {
  MissingKeyError,
  MissingModelError,
  MissingUrlError,
  resolveEndpoint,
  UnplacedKeyError,
} from "../../models/endpoints/endpoint.js";
import type { Settings } from "../../settings/settings.js";
import { Workspace } from "../../workspace/workspace.js";
import { savedRuns } from "../history/runs.js";
import { hideSecrets } from "../input/secrets.js";
import { useOnlyModel } from "../models/ready.js";
import { authMethods } from "./login.js";
import { Threads } from "./threads.js";

const INTRODUCTION: InitializeResponse = {
  protocolVersion: PROTOCOL_VERSION,
  agentInfo: { name: "jeeves", title: "Jeeves", version: manifest.version },
  agentCapabilities: {
    loadSession: true,
    promptCapabilities: { image: true, embeddedContext: true },
    mcpCapabilities: { http: true, sse: true },
    sessionCapabilities: { list: {}, resume: {}, close: {} },
  },
};

/** Answers the Agent Client Protocol until the editor leaves or `stop` is aborted, then ends whatever still runs. */
export async function serveEditor(stream: Stream, readSettings: () => Settings, stop: AbortSignal): Promise<void> {
  const usableSettings = async (): Promise<Settings> => {
    const settings = readSettings();
    settings.assertValid();
    await useOnlyModel(settings, { signal: stop });
    resolveEndpoint(settings.values, process.env);
    return settings;
  };
  const threads = new Threads(usableSettings);
  const connection = agent({ name: "jeeves" })
    .onRequest("initialize", ({ params }) => {
      threads.capabilities = params.clientCapabilities ?? {};
      return { ...INTRODUCTION, authMethods: authMethods(threads.capabilities) };
    })
    .onRequest("authenticate", () => explained(async () => void (await usableSettings())))
    .onRequest("session/new", ({ params, client }) =>
      explained(async () => {
        const { id, menus } = await threads.open(params, client);
        return { sessionId: id, ...menus };
      }),
    )
    .onRequest("session/load", ({ params, client }) =>
      explained(async () => {
        const thread = await threads.open(params, client);
        await thread.replay();
        return thread.menus;
      }),
    )
    .onRequest("session/resume", ({ params, client }) =>
      explained(async () => (await threads.open(params, client)).menus),
    )
    .onRequest("session/list", ({ params }) => explained(() => ({ sessions: listRuns(params.cwd) })))
    .onRequest("session/prompt", ({ params, signal }) =>
      explained(async () => ({ stopReason: await threads.get(params.sessionId).prompt(params.prompt, signal) })),
    )
    .onRequest("session/set_mode", ({ params }) =>
      explained(() => threads.get(params.sessionId).options.set("mode", params.modeId)),
    )
    .onRequest("session/set_config_option", ({ params }) =>
      explained(() => {
        const { options } = threads.get(params.sessionId);
        options.set(params.configId, params.value);
        return { configOptions: options.all };
      }),
    )
    .onRequest("session/close", ({ params }) => explained(() => threads.close(params.sessionId)))
    .onNotification("session/cancel", ({ params }) => threads.cancel(params.sessionId))
    .connect(stream);
  if (stop.aborted) connection.close();
  stop.addEventListener("abort", () => connection.close());
  await connection.closed;
  await threads.closeAll();
}

function listRuns(cwd: string | null | undefined) {
  const runs = [...savedRuns().list(cwd ? new Workspace(cwd).root : undefined)];
  return runs.map(({ id, cwd, title, updated }) => ({ sessionId: id, cwd, title, updatedAt: updated }));
}

/** Puts the cause and the fix in the error's message, which is the part that editors show. */
async function explained<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof RequestError) throw error;
    throw new RequestError(kindOf(error).code, hideSecrets(messageOf(error)));
  }
}

function kindOf(error: unknown): RequestError {
  const mayBeSetUp = [MissingKeyError, UnplacedKeyError, MissingModelError, MissingUrlError].some(
    (kind) => error instanceof kind,
  );
  if (mayBeSetUp) return RequestError.authRequired();
  return error instanceof UsageError ? RequestError.invalidParams() : RequestError.internalError();
}
