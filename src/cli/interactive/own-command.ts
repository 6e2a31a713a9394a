import { say } from "../../../tools/terminal/words.js";
import type { Session } from "../session.js";
import type { Prompt, Surface } from "./surface.js";

/** In seconds: the longest that the terminal tool waits. */
const timeout = 3600;
const QUESTION: Prompt = { text: "The command waits for input.", hint: "type a line, or ^C or ^D", mayBeEmpty: true };

/** Runs the user's `!command` to its end. What it asks is put to the user, or their answer would go to the model. */
export function runOwnCommand(command: string, session: Session, surface: Surface, signal: AbortSignal): Promise<void> {
  const { agent } = session;
  return session.asUser(async () => {
    let result = await agent.invoke("terminal", { command, timeout }, { signal });
    const id = Number(result.details?.job);
    const waitsFor = (what: "input" | "password") => result.text.startsWith(say(what, { id }));
    while (waitsFor("input") || waitsFor("password")) {
      // The tool asks for a password itself, so that one was declined.
      const input = waitsFor("input") ? await surface.ask(QUESTION, signal) : undefined;
      result = await (input === undefined
        ? agent.invoke("terminal", { kill_terminal: id })
        : agent.invoke("terminal", { id, input, timeout }, { signal }));
    }
  });
}
