import { UsageError } from "../../errors.js";
import { table } from "../display/figures.js";
import type { SlashCommand } from "./command.js";

export const conversationCommands: SlashCommand[] = [
  {
    name: "step",
    summary: "Turn one step at a time on or off",
    anytime: true,
    run(_, { session, surface }) {
      session.stepping = !session.stepping;
      const meaning = session.stepping ? "on: Jeeves pauses after each step" : "off: Jeeves runs to the answer";
      surface.print(`Step mode is ${meaning}.`, "dim");
    },
  },
  {
    name: "continue",
    summary: "Go on with a request that stopped short",
    run: (_, { conversation, signal }) => conversation.proceed(signal),
  },
  {
    name: "then",
    usage: "REQUEST",
    summary: "Queue a request for when this one is done",
    run(argument, { conversation, signal }) {
      if (!argument) throw new UsageError("Say what to do next: /then run the tests");
      return conversation.request(argument, signal);
    },
  },
  {
    name: "help",
    summary: "List the commands and keys",
    anytime: true,
    run(_, { conversation, surface }) {
      const commands = conversation.commands.map(({ name, usage = "", summary }) => [`/${name} ${usage}`, summary]);
      surface.print(table([...commands, [], ...surface.keys]));
    },
  },
  { name: "exit", summary: "Leave; /quit does too", anytime: true, run: (_, { conversation }) => conversation.leave() },
];
