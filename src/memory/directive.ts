import { fenced } from "../text/fence.js";
import { cutMiddle, lengthWithin, oneLine } from "../text/shorten.js";
import { wording } from "./wording.js";

/** What the user has asked for. */
export interface Directive {
  current: string;
  /** Messages that the user sent while the current request was under way. */
  additions: string[];
  earlier: string[];
  /** How many earlier requests are no longer held here. */
  forgotten: number;
  /** The answer to the last request that had one. */
  lastAnswer: string;
}

const MOST_EARLIER = 200;
const SHORT_REQUEST = 300;
const LONGEST_KEPT = 12_000;
const RULE =
  /\b(always|never|don['’]?t|do not|must|should|only|avoid|prefer|from now on|going forward|whenever|every time|remember|rule|make sure|no longer|stop)\b/i;

export function firstDirective(current: string): Directive {
  return { current, additions: [], earlier: [], forgotten: 0, lastAnswer: "" };
}

export function nextDirective(before: Directive, current: string, answer: string | undefined): Directive {
  const over = [before.current, ...before.additions].filter((text) => text.trim());
  const all = [
    ...before.earlier,
    ...over.map((text) => (text.length > LONGEST_KEPT ? digest(text, LONGEST_KEPT / 2) : text)),
  ];
  const earlier = dropOldest(
    all,
    (rest) => rest.length <= MOST_EARLIER,
    (text) => text,
  );
  const forgotten = before.forgotten + all.length - earlier.length;
  return { current, additions: [], earlier, forgotten, lastAnswer: answer ?? before.lastAnswer };
}

/** The current request is always whole. What came before it takes at most about `allowance` bytes. */
export function renderDirective(directive: Directive, allowance: number, canRecall: boolean): string {
  const hint = canRecall ? ` ${wording("search_hint")}` : "";
  const { lastAnswer } = directive;
  const answer = cutMiddle(lastAnswer, lengthWithin(lastAnswer, allowance / 3), () =>
    wording("cut", { way: hint.trim() }),
  );
  const earlier = fitRequests(directive.earlier, allowance - Buffer.byteLength(answer));
  const count = directive.forgotten + directive.earlier.length - earlier.length;
  const sections = [
    (earlier.length > 0 || count > 0) && wording("earlier_requests"),
    count > 0 && wording("requests_dropped", { count, hint }),
    ...earlier.map((text) => `<request>${text}</request>`),
    answer && `\n${wording("last_answer")}\n${fenced(answer)}`,
    `\n${wording("directive", { text: directive.current })}`,
    ...directive.additions.map((text) => wording("addition", { text })),
  ];
  return `${sections.filter(Boolean).join("\n").trimStart()}\n\n`;
}

/** Every request gets its digest before any gets its full text, the newest first. */
function fitRequests(requests: string[], allowance: number): string[] {
  const size = (texts: string[]): number => texts.reduce((sum, text) => sum + Buffer.byteLength(text) + 20, 0);
  const digests = requests.map((whole) => ({ whole, text: digest(whole, allowance / 2) }));
  const kept = dropOldest(
    digests,
    (rest) => size(rest.map(({ text }) => text)) <= allowance,
    ({ text }) => text,
  );
  let left = allowance - size(kept.map(({ text }) => text));
  for (const request of kept.toReversed()) {
    const extra = size([request.whole]) - size([request.text]);
    if (extra > left) continue;
    left -= extra;
    request.text = request.whole;
  }
  return kept.map(({ text }) => text);
}

/** Drops requests until the rest fit: first the oldest that state no rule, then the oldest of all. */
function dropOldest<Request>(
  requests: Request[],
  fits: (rest: Request[]) => boolean,
  textOf: (request: Request) => string,
): Request[] {
  const rest = [...requests];
  while (rest.length > 0 && !fits(rest)) {
    const plain = rest.slice(0, -1).findIndex((request) => !RULE.test(textOf(request)));
    rest.splice(Math.max(0, plain), 1);
  }
  return rest;
}

/** A long request's opening, and its sentences that sound like rules, word for word, up to `bytes` of them. */
function digest(request: string, bytes: number): string {
  if (request.length <= SHORT_REQUEST) return request;
  const ownWords = request.replace(/^(`{3,}).*\n[\s\S]*?^\1\s*$/gm, "");
  const sentences = ownWords.split(/(?<=[.!?])\s+|\n+/);
  const rules = new Set(sentences.filter((sentence) => sentence.length <= 500 && RULE.test(sentence)));
  const lines = [`${oneLine(request, 160)} ${wording("request_shortened")}`];
  let left = bytes;
  for (const rule of rules) {
    left -= Buffer.byteLength(rule) + 1;
    if (left < 0) break;
    lines.push(rule);
  }
  return lines.join("\n");
}
