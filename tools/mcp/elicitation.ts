import type { ElicitRequest, ElicitRequestFormParams, ElicitResult } from "@modelcontextprotocol/client";
import { oneLine } from "../../src/text/shorten.js";
import type { ToolContext } from "../../src/toolkit/tool.js";
import { whyNoWindow } from "../system/programs/launch.js";
import { openInBrowser } from "../web/browser.js";
import { type FieldValue, FormField } from "./form-field.js";

const LONGEST_MESSAGE = 1000;
const MOST_TRIES = 3;
const [ACCEPT, DECLINE, OPEN, DONE] = ["Accept", "Decline", "Open it in the browser", "I have done that"];

/** Puts a server's request for input to the user, one field at a time. The model sees none of it. */
export function elicit(server: string, params: ElicitRequest["params"], context: ToolContext): Promise<ElicitResult> {
  const heading = `The MCP server ${server} asks: ${oneLine(params.message, LONGEST_MESSAGE)}`;
  return params.mode === "url" ? visit(heading, params.url, context) : fillIn(heading, params, context);
}

async function fillIn(heading: string, form: ElicitRequestFormParams, { ask }: ToolContext): Promise<ElicitResult> {
  const { properties, required = [] } = form.requestedSchema;
  const fields = Object.entries(properties).map(
    ([name, schema]) => new FormField(name, schema, required.includes(name)),
  );
  if (fields.length === 0) {
    const answer = await ask({ text: heading, options: [ACCEPT, DECLINE] });
    return /^(accept|y|yes)$/i.test(answer ?? "") ? { action: "accept", content: {} } : refusal(answer);
  }
  const content: Record<string, FieldValue> = {};
  for (const field of fields) {
    let problem = "";
    for (let tries = 0; tries === 0 || problem; tries++) {
      const text = [heading, problem, field.label].filter(Boolean).join("\n");
      const options = field.options && [...field.options, DECLINE];
      const answer = tries < MOST_TRIES ? await ask({ text, options }) : undefined;
      if (answer === undefined || (answer === DECLINE && !field.options?.includes(DECLINE))) return refusal(answer);
      const reading = await field.read(answer);
      problem = reading.problem ?? "";
      if (reading.value !== undefined) content[field.name] = reading.value;
    }
  }
  return { action: "accept", content };
}

/** For what must not pass through Jeeves, such as a password or a payment. Nothing opens unless the user says so. */
async function visit(heading: string, url: string, context: ToolContext): Promise<ElicitResult> {
  // Parsed, the address shows a look-alike host for what it is.
  const { href } = new URL(url);
  const text = `${heading}\nIt wants you to visit ${href}`;
  let answer = await context.ask({ text, options: [...(whyNoWindow(context) ? [] : [OPEN]), DONE, DECLINE] });
  if (answer === OPEN) {
    const opened = await openInBrowser(href, context);
    answer = await context.ask({ text: opened ? text : `${text}\nNo browser would start.`, options: [DONE, DECLINE] });
  }
  return answer === DONE ? { action: "accept" } : refusal(answer);
}

/** No answer at all, as when nobody is there, is not a refusal. */
function refusal(answer: string | undefined): ElicitResult {
  return { action: answer === undefined ? "cancel" : "decline" };
}
