import { MODES, type Mode } from "../../permissions/rules/policy.js";
import { settingKeys } from "../../settings/schema.js";
import { api, describeSettings } from "../api.js";
import { useOnlyModel } from "../models/ready.js";
import { permissionsCommand } from "../permissions.js";
import type { SlashCommand, SlashContext } from "./command.js";
import { modelCommand } from "./model.js";

export const MEANINGS: Record<Mode, string> = {
  default: "asks before it changes or runs anything",
  "auto-edit": "edits files, and asks before it runs commands",
  plan: "only reads",
  yolo: "never asks",
};

export const settingsCommands: SlashCommand[] = [
  {
    name: "api",
    usage: "[KEY VALUE]…",
    summary: "Show or save model, provider, base_url and api_key",
    choices: ["show", "model", "provider", "base_url", "api_key"],
    anytime: true,
    async run(argument, context) {
      const { settings } = context.session;
      show(await api(wordsOf(argument), settings, () => useOnlyModel(settings, { signal: context.signal })), context);
    },
  },
  modelCommand,
  {
    name: "mode",
    usage: "[MODE]",
    summary: "Set what needs approval, until you leave",
    choices: MODES,
    anytime: true,
    async run(argument, { session: { settings }, surface, signal }) {
      const options = MODES.map((mode) => `${mode}: ${MEANINGS[mode]}`);
      const question = { text: `The mode is ${settings.get("mode")}. Change it to:`, options };
      const chosen = argument || (await surface.ask(question, signal))?.split(":")[0];
      if (chosen) settings.override({ mode: chosen.trim().toLowerCase() });
      const mode = settings.get("mode");
      surface.print(`Mode ${mode}: Jeeves ${MEANINGS[mode]}.`, mode === "yolo" ? "warning" : "dim");
    },
  },
  {
    name: "permissions",
    usage: "[remove NUMBER]",
    summary: "List the rules and saved approvals, or remove one",
    choices: ["remove"],
    anytime: true,
    run: (argument, { session, surface }) =>
      surface.print(permissionsCommand(wordsOf(argument), session, "/permissions")),
  },
  {
    name: "settings",
    usage: "[KEY [VALUE]]",
    summary: "Show or save any setting; VALUE may be unset",
    choices: settingKeys(),
    anytime: true,
    async run(argument, context) {
      const { settings } = context.session;
      if (!argument) return show(`${describeSettings(settingKeys(), settings)}\nFile: ${settings.path}`, context);
      // The value is the rest of the line as it is, so that it can be a list or JSON.
      const [, key = argument, value] = /^([^\s=]+)[\s=]+(.+)$/s.exec(argument) ?? [];
      show(await api(value === undefined ? [key] : [key, unquoted(value)], settings), context);
    },
  },
];

/** A wrong value in the file shows as its default, so it is named too. */
function show(text: string, { session, surface }: SlashContext): void {
  surface.print(text);
  for (const problem of session.settings.problems) surface.print(problem, "warning");
}

/** Splits at spaces outside quotes. */
function wordsOf(text: string): string[] {
  const words = text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/^([\w.-]+=)?(.*)$/s, (_, key = "", value) => key + unquoted(value)));
}

function unquoted(text: string): string {
  return /^(["'])(.*)\1$/s.exec(text)?.[2] ?? text;
}
