import { writesOwnCallSyntax } from "../../protocol/foreign-call.js";
import { gptVersion, isClosedModel, plainName } from "../catalog/families.js";
import type { Endpoint } from "../endpoints/endpoint.js";
import type { Failure } from "../http/failure.js";
import type { ModelEvent, ModelInfo, ModelRequest } from "../model.js";
import { LOST_CALL } from "../wires/ending.js";
import {
  OPTIONAL_FIELDS,
  type OptionalField,
  USUAL_OUTPUT_TOKENS,
  type WireName,
  type WireRequest,
} from "../wires/wire.js";
import { learnLimits } from "./limits.js";

/** What was sent. */
interface Attempt {
  wire: WireName;
  request: WireRequest;
  body: object;
}

const ONLY_RESPONSES = /^(gpt-\d|o\d).*-(pro|codex|deep-research)\b|^codex-/;
const WANTS_RESPONSES = /\/responses\b|responses api|not a chat model/i;
const CALLED_UNASKED = /tool choice is none|tool_use_failed|error parsing tool call/i;
const NO_TOOLS =
  /not support (tool|function)|support tool use|tool (calling|use)\W* is not supported|enable-auto-tool-choice|requires --jinja/i;
const UNKNOWN_FIELD =
  /unknown|unrecogni[sz]ed|unsupported|not support|unexpected|extra|not (permitted|allowed)|verified/i;

/**
 * How a model must be asked: at first by its name, and then by what its server says. Each lesson is learnt once, or
 * only ever lowers a limit, so that asking again comes to an end.
 */
export class Adjustments {
  readonly refused = new Set<OptionalField>();
  private wire: WireName | undefined;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly info: ModelInfo,
  ) {}

  wireFor({ tools }: ModelRequest): WireName {
    const { wire, model, provider } = this.endpoint;
    if (this.wire || wire !== "chat" || provider === "openrouter") return this.wire ?? wire;
    // From 5.4 on, chat completions refuse tools to a model that reasons.
    const needed = ONLY_RESPONSES.test(plainName(model)) || (tools?.length && gptVersion(model) >= 5.4);
    return needed ? "responses" : "chat";
  }

  outputLimit({ maxOutputTokens: asked }: ModelRequest): number | undefined {
    const most = this.info.maxOutputTokens;
    return most ? Math.min(most, asked ?? USUAL_OUTPUT_TOKENS) : asked;
  }

  /** Passes a reply on, and notes a model that makes native calls though it was offered none. */
  async *watch(events: AsyncIterable<ModelEvent>, { tools }: WireRequest): AsyncIterable<ModelEvent> {
    // A maker's own server parses its tokens, so there they can only be quoted.
    const mayLeak = !isClosedModel(this.endpoint.model);
    let tail = "";
    for await (const event of events) {
      if (event.type === "text") tail = tail.slice(-100) + event.text;
      const native =
        event.type === "call" ||
        (event.type === "text" && mayLeak && writesOwnCallSyntax(tail)) ||
        (event.type === "end" && LOST_CALL.test(event.detail ?? ""));
      if (native && !tools?.length) this.info.nativeTools ??= true;
      yield event;
    }
  }

  /** Says what will be done differently, if the failure taught anything that makes another attempt worth it. */
  learn(failure: Failure, attempt: Attempt): string | undefined {
    const limit = attempt.request.maxOutputTokens ?? (attempt.wire === "messages" ? USUAL_OUTPUT_TOKENS : undefined);
    return (
      this.learnWire(failure, attempt) ??
      this.learnTools(failure, attempt) ??
      this.learnField(failure, attempt) ??
      learnLimits(failure, limit, this.info)
    );
  }

  private learnWire({ status, said }: Failure, { wire }: Attempt): string | undefined {
    if (this.wire || this.endpoint.wire !== "chat") return undefined;
    if (wire === "chat" && WANTS_RESPONSES.test(said)) this.wire = "responses";
    // A gateway may offer the model on chat completions alone.
    else if (wire === "responses" && [404, 405, 501].includes(status ?? 0) && !/model/i.test(said)) this.wire = "chat";
    return this.wire && `Asking through ${this.wire === "chat" ? "chat completions" : "the Responses API"} instead.`;
  }

  private learnTools({ said }: Failure, { request }: Attempt): string | undefined {
    const { info } = this;
    if (info.nativeTools === false) return undefined;
    if (request.tools?.length) {
      if (!NO_TOOLS.test(said)) return undefined;
      info.nativeTools = false;
      return "Describing the tools in the prompt instead.";
    }
    if (info.nativeTools || !CALLED_UNASKED.test(said)) return undefined;
    info.nativeTools = true;
    return "Switching to native tool calls.";
  }

  private learnField({ said, error }: Failure, { body }: Attempt): string | undefined {
    if (error.kind !== "fatal" || !UNKNOWN_FIELD.test(said)) return undefined;
    const sent = JSON.stringify(body);
    const named = OPTIONAL_FIELDS.filter((field) => said.includes(field) && sent.includes(`"${field}":`));
    // Messages has only one name for the output limit, and a number in the complaint makes it one about the value.
    const aboutValue = this.endpoint.wire === "messages" || /\d{4}/.test(error.message.replace(/^.*?: /, ""));
    const fields = named.filter((field) => !this.refused.has(field) && !(field.startsWith("max_") && aboutValue));
    for (const field of fields) this.refused.add(field);
    return fields.length > 0 ? `Asking without ${fields.join(" and ")}.` : undefined;
  }
}
