import { messageOf, UsageError } from "../../errors.js";
import {
  MissingKeyError,
  MissingModelError,
  MissingUrlError,
  UnplacedKeyError,
} from "../../models/endpoints/endpoint.js";
import { PROVIDERS, providerAt, providerNamed, providerOfKey } from "../../models/endpoints/providers.js";
import { hostOf, type Server } from "../../models/endpoints/server.js";
import { findLocalServers, type LocalServer } from "../../models/servers/find-local.js";
import type { Settings } from "../../settings/settings.js";
import { looksLikeKey } from "../input/secrets.js";
import { pickModel } from "../models/pick.js";
import { endpointOrProblem, useOnlyModel } from "../models/ready.js";
import { saveSwitching } from "../models/switching.js";
import type { Prompt, Surface } from "./surface.js";

const DEMO = "Watch the demo first (needs no key)";
const OWN_SERVER = "Another OpenAI-compatible server";
const NOT_SET_UP = "No model is set up yet. /api api_key KEY sets a key, and /api shows the rest.";

/** The user left a question, perhaps by typing a command such as `/api …` in answer. */
class Left {
  constructor(readonly command?: string) {}
}

/** Asks for whatever the endpoint still lacks, saving each answer. Gives a command that the user typed instead. */
export async function onboard(settings: Settings, surface: Surface, signal: AbortSignal): Promise<string | undefined> {
  const questions = new Questions(settings, surface, signal);
  let found = endpointOrProblem(settings);
  for (; found instanceof Error; found = endpointOrProblem(settings)) {
    try {
      if (found instanceof MissingModelError) await questions.model(found.server);
      else if (found instanceof UnplacedKeyError) await questions.provider("Whose is your key?", true);
      else if (found instanceof MissingKeyError) await questions.key();
      else if (found instanceof MissingUrlError) await questions.address("https://NAME.openai.azure.com");
      else return void surface.print(found.message, "warning");
    } catch (error) {
      if (signal.aborted) return undefined;
      if (error instanceof UsageError) surface.print(messageOf(error), "error");
      else if (!(error instanceof Left)) throw error;
      else return error.command ?? void surface.print(NOT_SET_UP, "dim");
    }
  }
  if (found.note) surface.print(found.note, "dim");
  if (questions.saved) surface.print(`Ready. Saved to ${settings.path}; /api changes it.`, "dim");
  return undefined;
}

class Questions {
  saved = false;
  private local: Promise<LocalServer[]> | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly surface: Surface,
    private readonly signal: AbortSignal,
  ) {}

  async provider(text: string, hasKey: boolean): Promise<void> {
    const running = hasKey ? [] : await this.runningServers();
    const offers = running.map(({ baseUrl, provider, models: [first, ...others] }) => {
      const { host } = new URL(baseUrl);
      const name = providerAt(baseUrl)?.name ?? (provider ? `${providerNamed(provider)?.name} at ${host}` : host);
      return `${name}, running here with ${first?.id}${others.length > 0 ? ` and ${others.length} more` : ""} (needs no key)`;
    });
    const options = [...offers, ...(hasKey ? [] : [DEMO]), ...PROVIDERS.map(({ name }) => name), OWN_SERVER];
    const answer = await this.ask({ text, options, hint: "or type its name" });
    const provider = providerNamed(answer);
    const server = running[offers.indexOf(answer)];
    // The provider is saved too, so that a later switch to another leaves the address behind.
    if (server) await this.save({ provider: server.provider, base_url: server.baseUrl });
    else if (provider) await this.save({ provider: provider.id });
    else if (answer === OWN_SERVER) await this.ownServer(hasKey);
    else if (answer === DEMO || /^demo$/i.test(answer)) {
      await (await import("../demo/play.js")).playDemo(this.surface, this.signal);
    } else if (looksLikeKey(answer)) await this.save({ api_key: answer });
    else throw new UsageError("Choose one from the list.");
  }

  async key(): Promise<void> {
    const { provider: name, base_url = "" } = this.settings.values;
    const provider = providerAt(base_url) ?? providerNamed(name);
    if (!provider) return this.provider("Jeeves needs a model. Which provider do you use?", false);
    const text = `Paste your ${provider.name} API key. It is saved for you alone; ${provider.keyVariables[0]} works too.`;
    const key = await this.ask({ text, secret: true });
    const owner = providerOfKey(key) ?? provider;
    if (owner !== provider)
      throw new UsageError(`That is a key for ${owner.name}. /api provider ${owner.id} switches.`);
    if (/[^!-~]/.test(key)) throw new UsageError("That has a space or a character that no key has.");
    await this.save({ api_key: key });
  }

  async address(example: string): Promise<void> {
    await this.save({ base_url: await this.ask({ text: "What is its base URL?", hint: `such as ${example}` }) });
  }

  async model(server: Server): Promise<void> {
    const { settings, surface, signal } = this;
    const models = await useOnlyModel(settings, { signal, notify: (text) => surface.print(text, "dim") });
    if (models.length === 1) return;
    const hint = `${hostOf(server)} lists none, so give its id`;
    const model = await (models.length > 0
      ? pickModel({ title: "Which model?", models }, surface, signal)
      : this.ask({ text: "Which model?", hint }));
    if (!model) throw new Left();
    if (settings.source("base_url") === "override") settings.override({ model });
    else await this.save({ model });
  }

  private async ownServer(hasKey: boolean): Promise<void> {
    await this.address("http://localhost:8000/v1");
    if (hasKey) return;
    const question = { text: "Paste its API key, or press Enter if it needs none.", secret: true };
    const key = await this.surface.ask(question, this.signal);
    if (key?.trim()) await this.save({ api_key: key.trim() });
  }

  private runningServers(): Promise<LocalServer[]> {
    this.local ??= findLocalServers(process.env, this.signal).catch((error) => {
      if (!this.signal.aborted) this.surface.print(messageOf(error), "warning");
      return [];
    });
    return this.local;
  }

  private async ask(question: Prompt): Promise<string> {
    const answer = (await this.surface.ask(question, this.signal))?.trim();
    if (answer === undefined || /^\/[a-z]+(\s|$)/.test(answer)) throw new Left(answer);
    return answer;
  }

  private async save(changes: Record<string, string | undefined>): Promise<void> {
    await saveSwitching(this.settings, changes);
    this.saved = true;
  }
}
