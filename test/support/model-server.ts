import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";

export interface ReplyPlan {
  text?: string;
  reasoning?: string;
  calls?: { name: string; arguments: object | string }[];
  stop?: "complete" | "length" | "refusal";
  /** By default, a token for every four characters. `cost` is reported in the chat format alone. */
  usage?: { input?: number; output?: number; cacheRead?: number; cacheWrite?: number; cost?: number };
  /** Characters in each streamed piece. Default: 16. */
  chunkSize?: number;
  /** Each piece holds the whole text so far. */
  cumulative?: boolean;
  /** Takes the place of a proper ending. `silence` and `keep-alives` go on until the client leaves. */
  fault?: "error" | "early-end" | "reset" | "silence" | "keep-alives";
  /** Answers with this status and no stream: `body` as it is, or else `message` in the format's error object. */
  status?: number;
  message?: string;
  body?: unknown;
  headers?: Record<string, string>;
  /** The exact objects to stream, for a server's quirks. */
  events?: object[];
}

export type Reply = string | ReplyPlan;
export type Replier = (request: RecordedRequest) => Reply | Promise<Reply>;

export interface RecordedRequest {
  wire: "messages" | "chat" | "responses";
  path: string;
  headers: IncomingHttpHeaders;
  // biome-ignore lint/suspicious/noExplicitAny: tests reach into either format freely
  body: any;
  /** The system prompt, a blank line and the user message. */
  prompt: string;
  /** `performance.now()` when the request began to arrive. */
  at: number;
  /** Settles when the response has ended or the client has left. */
  closed: Promise<unknown>;
}

/**
 * A loopback server that speaks the three wire formats, chosen by the request's path. `url` serves as the `base_url`
 * for all; an Anthropic SDK client made by hand takes `origin`. `pages` is the JSON at other paths, such as
 * `/v1/models`, where a number is a status. Call `close()` when done.
 */
export async function modelServer(
  replies: readonly (Reply | Replier)[] | Replier,
  pages: Record<string, unknown> = {},
) {
  const requests: RecordedRequest[] = [];
  let connections = 0;
  const server = createServer(async (incoming, response) => {
    const at = performance.now();
    const path = incoming.url ?? "";
    const body = await json(incoming).catch(() => undefined);
    const wire = /\/(messages|responses|chat)(\/completions)?(\?|$)/.exec(path)?.[1] as RecordedRequest["wire"];
    if (!body || !wire) {
      const page = pages[path] ?? 404;
      const content = typeof page === "function" ? page(body, incoming.headers) : page;
      response.writeHead(typeof content === "number" ? content : 200, { "content-type": "application/json" });
      return void response.end(typeof content === "number" ? undefined : JSON.stringify(content));
    }
    const request: RecordedRequest = {
      wire,
      path,
      headers: incoming.headers,
      body,
      prompt: promptOf(body),
      at,
      closed: new Promise((resolve) => response.on("close", resolve)),
    };
    const count = requests.push(request);
    const next = typeof replies === "function" ? replies : replies[count - 1];
    const reply = typeof next === "function" ? await next(request) : next;
    const plan = reply ?? { status: 400, message: `The server has no reply for request ${count}.` };
    answer(typeof plan === "string" ? { text: plan } : plan, request, response);
  });
  server.on("connection", () => connections++);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    origin,
    url: `${origin}/v1`,
    requests,
    get prompts() {
      return requests.map(({ prompt }) => prompt);
    },
    get connections() {
      return connections;
    },
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}

export type ModelServer = Awaited<ReturnType<typeof modelServer>>;

function promptOf({ system, input, messages = input }: RecordedRequest["body"]): string {
  const contents = [system, ...messages.map((message: { content: unknown }) => message.content)].filter(Boolean);
  const textOf = (parts: { text?: string }[]) => parts.map((part) => part.text ?? "").join("");
  return contents.map((content) => (typeof content === "string" ? content : textOf(content))).join("\n\n");
}

function answer(plan: ReplyPlan, { wire, prompt }: RecordedRequest, response: ServerResponse) {
  const error = (type: string) => ({ type: "error", error: { type, message: plan.message ?? "Something went wrong" } });
  if (plan.status) {
    const body = plan.body ?? error(plan.status >= 500 ? "api_error" : "invalid_request_error");
    response.writeHead(plan.status, { "content-type": "application/json", ...plan.headers });
    return void response.end(typeof body === "string" ? body : JSON.stringify(body));
  }
  const frame = (event: object) =>
    `${wire !== "chat" ? `event: ${Reflect.get(event, "type")}\n` : ""}data: ${JSON.stringify(event)}\n\n`;
  const usage = {
    input: Math.ceil(prompt.length / 4),
    output: Math.ceil((plan.text ?? "").length / 4),
    cacheRead: 0,
    cacheWrite: 0,
    ...plan.usage,
  };
  const { content, ending } = { messages: messagesStream, chat: chatStream, responses: responsesStream }[wire](
    plan,
    usage,
  );
  const sent = (plan.events ?? (plan.fault ? content : [...content, ...ending])).map(frame).join("");
  response.writeHead(200, { "content-type": "text/event-stream", ...plan.headers }).flushHeaders();
  if (plan.fault === undefined) response.end(sent + (wire === "chat" ? "data: [DONE]\n\n" : ""));
  else if (plan.fault === "error") response.end(sent + frame(error("overloaded_error")));
  else if (plan.fault === "early-end") response.end(sent);
  else response.write(`${sent}: waiting\n\n`, () => plan.fault === "reset" && response.destroy());
  if (plan.fault === "keep-alives") {
    const timer = setInterval(() => response.write(wire === "chat" ? ": waiting\n\n" : frame({ type: "ping" })), 10);
    response.on("close", () => clearInterval(timer));
  }
}

type Usage = { input: number; output: number; cacheRead: number; cacheWrite: number; cost?: number };

function messagesStream(plan: ReplyPlan, usage: Usage) {
  const block = (start: object, type: string, field: string, text = "") => ({
    start,
    deltas: pieces(text, plan.chunkSize).map((piece) => ({ type, [field]: piece })),
  });
  const blocks = [
    ...(plan.reasoning
      ? [block({ type: "thinking", thinking: "" }, "thinking_delta", "thinking", plan.reasoning)]
      : []),
    ...(plan.text ? [block({ type: "text", text: "" }, "text_delta", "text", plan.text)] : []),
    ...callsOf(plan).map(({ id, name, text }) =>
      block({ type: "tool_use", id, name, input: {} }, "input_json_delta", "partial_json", text),
    ),
  ];
  const figures = {
    input_tokens: usage.input,
    cache_read_input_tokens: usage.cacheRead,
    cache_creation_input_tokens: usage.cacheWrite,
    output_tokens: 1,
  };
  const reasons = { complete: plan.calls ? "tool_use" : "end_turn", length: "max_tokens", refusal: "refusal" };
  return {
    content: [
      {
        type: "message_start",
        message: { id: "msg_1", type: "message", role: "assistant", content: [], usage: figures },
      },
      ...blocks.flatMap(({ start, deltas }, index) => [
        { type: "content_block_start", index, content_block: start },
        ...deltas.map((delta) => ({ type: "content_block_delta", index, delta })),
        { type: "content_block_stop", index },
      ]),
    ],
    ending: [
      {
        type: "message_delta",
        delta: { stop_reason: reasons[plan.stop ?? "complete"] },
        usage: { output_tokens: usage.output },
      },
      { type: "message_stop" },
    ],
  };
}

function chatStream(plan: ReplyPlan, usage: Usage) {
  const chunk = (delta: object, finish_reason: string | null = null) => ({
    id: "chat_1",
    object: "chat.completion.chunk",
    choices: [{ index: 0, delta, finish_reason }],
  });
  const cut = (text = "") => pieces(text, plan.chunkSize, plan.cumulative);
  const prompt_tokens = usage.input + usage.cacheRead + usage.cacheWrite;
  const figures = {
    prompt_tokens,
    completion_tokens: usage.output,
    total_tokens: prompt_tokens + usage.output,
    prompt_tokens_details: { cached_tokens: usage.cacheRead, cache_write_tokens: usage.cacheWrite },
    cost: usage.cost,
  };
  const reasons = { complete: plan.calls ? "tool_calls" : "stop", length: "length", refusal: "content_filter" };
  return {
    content: [
      chunk({ role: "assistant", content: "" }),
      ...cut(plan.reasoning).map((reasoning_content) => chunk({ reasoning_content })),
      ...cut(plan.text).map((content) => chunk({ content })),
      ...callsOf(plan).flatMap(({ id, name, text }, index) => [
        chunk({ tool_calls: [{ index, id, type: "function", function: { name, arguments: "" } }] }),
        ...pieces(text, plan.chunkSize).map((piece) =>
          chunk({ tool_calls: [{ index, function: { arguments: piece } }] }),
        ),
      ]),
    ],
    ending: [chunk({}, reasons[plan.stop ?? "complete"]), { ...chunk({}), choices: [], usage: figures }],
  };
}

function responsesStream(plan: ReplyPlan, usage: Usage) {
  const item = (item: object, type: string, text = "") => [
    { type: "response.output_item.added", item },
    ...pieces(text, plan.chunkSize).map((delta) => ({ type: `response.${type}.delta`, delta })),
    { type: "response.output_item.done", item },
  ];
  const figures = {
    input_tokens: usage.input + usage.cacheRead + usage.cacheWrite,
    input_tokens_details: { cached_tokens: usage.cacheRead, cache_write_tokens: usage.cacheWrite },
    output_tokens: usage.output,
  };
  const reason = { length: "max_output_tokens", refusal: "content_filter", complete: undefined }[
    plan.stop ?? "complete"
  ];
  const response = { usage: figures, incomplete_details: reason && { reason } };
  return {
    content: [
      ...(plan.reasoning ? item({ type: "reasoning" }, "reasoning_summary_text", plan.reasoning) : []),
      ...(plan.text ? item({ type: "message" }, "output_text", plan.text) : []),
      ...callsOf(plan).flatMap(({ id, name, text }) =>
        item({ type: "function_call", call_id: id, name, arguments: text }, "function_call_arguments", text),
      ),
    ],
    ending: [{ type: reason ? "response.incomplete" : "response.completed", response }],
  };
}

function callsOf({ calls = [] }: ReplyPlan) {
  return calls.map(({ name, arguments: args }, index) => ({
    id: `call_${index}`,
    name,
    text: typeof args === "string" ? args : JSON.stringify(args),
  }));
}

function pieces(text: string, size = 16, cumulative = false): string[] {
  return Array.from({ length: Math.ceil(text.length / size) }, (_, index) =>
    text.slice(cumulative ? 0 : index * size, (index + 1) * size),
  );
}
