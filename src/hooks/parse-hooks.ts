import * as z from "zod";
import { messageOf } from "../errors.js";
import { isRecord } from "../protocol/call.js";
import { HOOK_EVENTS, type Hook, type HookEvent } from "./hook.js";

const GROUP = z.object({
  matcher: z.string().nullish(),
  hooks: z.array(z.looseObject({ type: z.string().optional() })),
});
const COMMAND = z.object({
  command: z.string().trim().min(1),
  args: z.array(z.string()).optional(),
  shell: z.enum(["bash", "powershell"]).optional(),
  timeout: z.number().positive().optional(),
  if: z.string().optional(),
  async: z.boolean().optional(),
  asyncRewake: z.boolean().optional(),
  onFailure: z.string().optional(),
});
const SHAPE = '{ "matcher": "Edit|Write", "hooks": [{ "type": "command", "command": "…" }] }';

/** Reads the `hooks` of a settings file, in Claude Code's shape. One that cannot run is named, and harms no other. */
export function parseHooks(written: unknown, source: string): { hooks: Hook[]; problems: string[] } {
  if (!isRecord(written)) return { hooks: [], problems: [`hooks must be an object: { "PreToolUse": [${SHAPE}] }`] };
  const hooks: Hook[] = [];
  const problems: string[] = [];
  const attempt = (place: string, read: () => void): void => {
    try {
      read();
    } catch (error) {
      const [issue] = error instanceof z.ZodError ? error.issues : [];
      const problem = issue && `${[place, ...issue.path].join(".")}: ${issue.message}, as in ${SHAPE}`;
      problems.push(problem ?? `${place}: ${messageOf(error)}`);
    }
  };
  const isEvent = (name: string): name is HookEvent => HOOK_EVENTS.some((event) => event === name);
  for (const [event, groups] of Object.entries(written)) {
    if (!isEvent(event)) continue;
    for (const [index, group] of [groups].flat().entries()) {
      attempt(`${event}[${index}]`, () => {
        const { matcher, hooks: handlers } = GROUP.parse(group, { jitless: true });
        const matches = matcherOf(matcher?.trim() ?? "");
        for (const [place, { type = "command", ...handler }] of handlers.entries()) {
          attempt(`${event}[${index}].hooks[${place}]`, () => {
            if (type !== "command") throw new Error(`its type is "${type}", and Jeeves runs only "command" hooks`);
            const { asyncRewake, ...command } = COMMAND.parse(handler, { jitless: true });
            hooks.push({ ...command, event, source, matches, async: command.async || asyncRewake });
          });
        }
      });
    }
  }
  const others = Object.keys(written).filter((name) => !isEvent(name));
  if (others.length > 0) problems.push(`Jeeves has no event ${others.join(" or ")}, only ${HOOK_EVENTS.join(", ")}`);
  return { hooks, problems };
}

/** Plain words are a list of whole names, in any case. Anything else is a regular expression. */
function matcherOf(matcher: string): Hook["matches"] {
  if (matcher === "" || matcher === "*") return () => true;
  if (/^[\w\s,|-]+$/.test(matcher)) {
    const names = matcher.toLowerCase().split(/[\s,|]+/);
    return (name) => names.includes(name.toLowerCase());
  }
  const [, tool] = /^(\w+)\([^|]*(?: |:\*|\*\.|\*\*).*\)$/.exec(matcher) ?? [];
  if (tool) throw new Error(`a matcher names only tools. Make it "${tool}", and give the hook "if": "${matcher}"`);
  const pattern = new RegExp(matcher);
  return (name) => pattern.test(name);
}
