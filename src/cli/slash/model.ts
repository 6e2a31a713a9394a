import { UsageError } from "../../errors.js";
import { MissingModelError } from "../../models/endpoints/endpoint.js";
import { modelChoices } from "../../models/servers/list-models.js";
import { api } from "../api.js";
import { looksLikeKey } from "../input/secrets.js";
import { pickModel } from "../models/pick.js";
import { endpointOrProblem } from "../models/ready.js";
import type { SlashCommand, SlashContext } from "./command.js";

export const modelCommand: SlashCommand = {
  name: "model",
  usage: "[ID]",
  summary: "Choose the model from a list, or by its id",
  anytime: true,
  async run(argument, context) {
    if (/\s/.test(argument) || looksLikeKey(argument)) throw new UsageError("Give one model id: /model ID");
    const id = argument || (await choose(context));
    context.surface.print(await api(id ? ["model", id] : [], context.session.settings));
  },
};

async function choose({ session, surface, signal }: SlashContext): Promise<string | undefined> {
  const found = endpointOrProblem(session.settings);
  const server = found instanceof MissingModelError ? found.server : found;
  // In a script, the next line is no answer to a question.
  if (server instanceof Error || !process.stdin.isTTY) return undefined;
  const current = found instanceof Error ? undefined : found.model;
  const listed = await modelChoices(server, signal);
  const models = !current || listed.some(({ id }) => id === current) ? listed : [{ id: current }, ...listed];
  const title = `${current ? `The model is ${current}. ` : ""}Choose a model:`;
  return pickModel({ title, models, current }, surface, signal);
}
