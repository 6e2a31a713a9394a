import { type CallOrProblem, callFromJson } from "./call.js";
import type { Cursor, Parse } from "./cursor.js";
import { problem } from "./read-call.js";

type Found = (CallOrProblem | { type: "reasoning"; text: string })[];

/** DeepSeek's tags, such as `<｜DSML｜invoke name="read_file">`. */
const DSML = /^<(\/?)[|｜]+\s?DSML\s?[|｜]+\s?(\w+)[^<>]*>$/;
const DSML_PARAMETER = /<([|｜]+\s?DSML\s?[|｜]+\s?)parameter name="([^"]+)"[^<>]*>(.*?)<\/\1parameter>/gs;
/** What opens a message of gpt-oss: its role, its channel and the tool that it is for. */
const HARMONY_HEADER = /^<\|(start\|>assistant|channel\|>(analysis|commentary|final)).*<\|message\|>$/s;
const HARMONY_ENDS = ["<|end|>", "<|call|>", "<|return|>"];
/** Other models' tokens for a call, which cannot be converted with certainty. */
const CALL_TOKEN = /^<[|｜]+(tool[_▁]calls?|python_tag|function_call|action_start|START_ACTION|call\|)/;

/**
 * Reads a model's own control tokens, which reach the text when its server does not parse them. Gives undefined, and
 * consumes nothing, if none starts here.
 */
export function* readOwnSyntax(cursor: Cursor): Parse<Found | undefined> {
  const token = yield* cursor.lookAhead(/^<[^|｜/]|^<\/[^|｜]|[>\n]/, 200);
  const [, closing, element] = DSML.exec(token) ?? [];
  if (element) {
    cursor.take(token.length);
    if (!closing && element === "parameter") return [problem("own_syntax", "DSML")];
    return !closing && element === "invoke" ? [yield* readDsmlCall(cursor, token)] : [];
  }
  if (token === "<|end|>" || token === "<|return|>") {
    // It is only being talked about, unless the reply or another message follows.
    const ahead = yield* cursor.lookAhead(/^<\|\w+\|>[^<]|><\|/, 14);
    if (ahead !== token && !ahead.endsWith("<|")) return undefined;
    cursor.take(token.length);
    return [];
  }
  if (token === "<|start|>" || token === "<|channel|>") return yield* readHarmonyMessage(cursor);
  if (!CALL_TOKEN.test(token)) return undefined;
  const talkedAbout = /^[^>]*>([.,;:]| [a-z]+ )/.test(yield* cursor.lookAhead(/\n/, token.length + 16));
  return talkedAbout ? undefined : [problem("own_syntax", token.replace(/[<>|｜\s]/g, "").slice(0, 40))];
}

function* readDsmlCall(cursor: Cursor, opener: string): Parse<CallOrProblem> {
  const name = /name="([^"]+)"/.exec(opener)?.[1];
  const closer = `</${opener.slice(1, opener.indexOf("invoke"))}invoke>`;
  const { text, closed } = yield* readThrough(cursor, [closer]);
  if (!name || !closed || text.replace(DSML_PARAMETER, "").trim()) return problem("own_syntax", "DSML");
  const parameters = Array.from(text.matchAll(DSML_PARAMETER), ([, , key = "", value = ""]): [string, string] => [
    key,
    value,
  ]);
  return { type: "call", call: { name, parameters } };
}

function* readHarmonyMessage(cursor: Cursor): Parse<Found | undefined> {
  const header = yield* cursor.lookAhead(/<\|message\|>|\n/, 200);
  const tool = /\bto=(?:functions\.)?([\w.-]+)/.exec(header)?.[1];
  if (!HARMONY_HEADER.test(header)) return tool ? [problem("own_syntax", "channel")] : undefined;
  cursor.take(header.length);
  // The final channel, and commentary for no tool, are prose.
  if (!tool && !header.includes("analysis")) return [];
  const { text } = yield* readThrough(cursor, HARMONY_ENDS);
  return [tool ? callFromJson(tool, text) : { type: "reasoning", text }];
}

/** The text up to one of `closers`, which is consumed too, or else to the end of the stream. */
function* readThrough(cursor: Cursor, closers: readonly string[]): Parse<{ text: string; closed: boolean }> {
  let text = yield* cursor.until(/</g);
  while (yield* cursor.peek()) {
    for (const closer of closers) {
      if (!(yield* cursor.startsWith(closer))) continue;
      cursor.take(closer.length);
      return { text, closed: true };
    }
    text += cursor.take(1) + (yield* cursor.until(/</g));
  }
  return { text, closed: false };
}
