import { messageOf, UsageError } from "../../errors.js";
import { MissingKeyError, MissingModelError, UnplacedKeyError } from "../../models/endpoints/endpoint.js";
import { PROVIDERS, providerAt, providerNamed, providerOfKey } from "../../models/endpoints/providers.js";
import type { Settings } from "../../settings/settings.js";
import { endpointOrProblem } from "../api.js";
import { looksLikeKey } from "../secrets.js";
import type { Prompt, Surface } from "./surface.js";

const DEMO = "Watch the demo first (needs no key)";
const OWN_SERVER = "Another OpenAI-compatible server";

/** The user left a question, perhaps by typing a command such as `/api …` in answer. */
class Left {
  constructor(readonly command?: string) {}
}

type Ask = (question: Prompt) => Promise<string>;

/** Asks for whatever the endpoint still lacks, saving each answer. Gives a command that the user typed instead. */
export async function onboard(settings: Settings, surface: Surface, signal: AbortSignal): Promise<string | undefined> {
  const ask: Ask = async (question) => {
    const answer = (await surface.ask(question, signal))?.trim();
    if (answer === undefined || /^\/[a-z]+(\s|$)/.test(answer)) throw new Left(answer);
    return answer;
  };
  let asked = false;
  for (let problem = endpointOrProblem(settings); problem instanceof Error; problem = endpointOrProblem(settings)) {
    try {
      if (problem instanceof MissingModelError)
        await settings.set("model", await ask({ text: "Which model?", hint: "its id, as the server knows it" }));
      else if (problem instanceof UnplacedKeyError)
        await askProvider("Whose is your key?", settings, surface, ask, signal);
      else if (problem instanceof MissingKeyError) await askKey(settings, surface, ask, signal);
      else return void surface.print(problem.message, "warning");
      asked = true;
    } catch (error) {
      if (error instanceof UsageError) surface.print(messageOf(error), "error");
      else if (!(error instanceof Left)) throw error;
      else if (error.command || signal.aborted) return error.command;
      else
        return void surface.print(
          "No model is set up yet. /api api_key KEY sets a key, and /api shows the rest.",
          "dim",
        );
    }
  }
  if (asked) surface.print(`Ready. Saved to ${settings.path}; /api changes it.`, "dim");
  return undefined;
}

async function askKey(settings: Settings, surface: Surface, ask: Ask, signal: AbortSignal): Promise<void> {
  const { provider: name = "", base_url = "" } = settings.values;
  const provider = providerAt(base_url) ?? providerNamed(name);
  if (!provider) return askProvider("Jeeves needs a model. Which provider do you use?", settings, surface, ask, signal);
  const text = `Paste your ${provider.name} API key. It is saved for you alone; ${provider.keyVariables[0]} works too.`;
  const key = await ask({ text, secret: true });
  const owner = providerOfKey(key) ?? provider;
  if (owner !== provider) throw new UsageError(`That is a key for ${owner.name}. /api provider ${owner.id} switches.`);
  if (/[^!-~]/.test(key)) throw new UsageError("That has a space or a character that no key has.");
  await settings.set("api_key", key);
}

async function askProvider(text: string, settings: Settings, surface: Surface, ask: Ask, signal: AbortSignal) {
  const hasKey = endpointOrProblem(settings) instanceof UnplacedKeyError;
  const options = PROVIDERS.map(({ name }) => name).concat(OWN_SERVER);
  const answer = await ask({ text, options: hasKey ? options : [DEMO, ...options], hint: "or type its name" });
  const provider = PROVIDERS.find(({ name }) => name.toLowerCase() === answer.toLowerCase()) ?? providerNamed(answer);
  if (provider) {
    await settings.set("provider", provider.id);
  } else if (answer === OWN_SERVER) {
    await settings.set(
      "base_url",
      await ask({ text: "What is its base URL?", hint: "such as http://localhost:8000/v1" }),
    );
    if (hasKey) return;
    const key = await surface.ask(
      { text: "Paste its API key, or press Enter if it needs none.", secret: true },
      signal,
    );
    if (key?.trim()) await settings.set("api_key", key.trim());
  } else if (answer === DEMO || /^demo$/i.test(answer)) {
    await (await import("../demo/play.js")).playDemo(surface, signal);
  } else if (looksLikeKey(answer)) await settings.set("api_key", answer);
  else throw new UsageError("Choose one from the list.");
}
