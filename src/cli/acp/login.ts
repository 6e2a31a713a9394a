import type { AuthMethod, ClientCapabilities } from "@agentclientprotocol/sdk";
import type { Settings } from "../../settings/settings.js";
import { api } from "../api.js";
import { EXIT_CODES } from "../exit.js";
import { LineSurface } from "../interactive/line-surface.js";
import { onboard } from "../interactive/onboarding.js";
import { endpointOrProblem } from "../models/ready.js";

/** An editor that has a terminal runs `jeeves acp --login` in it. Any other can only tell the user what to run. */
export function authMethods({ auth }: ClientCapabilities): AuthMethod[] {
  const byHand = { id: "api-key", name: "API key", description: "In a terminal, run: jeeves api api_key KEY" };
  const description = "Choose a provider, and paste its key";
  return auth?.terminal
    ? [{ type: "terminal", id: "login", name: "Set up Jeeves", description, args: ["--login"] }, byHand]
    : [byHand];
}

/** Asks in the terminal for whatever the endpoint lacks. Exit code 0 tells the editor that it can go on. */
export async function logIn(settings: Settings, stop: AbortSignal): Promise<number> {
  const quit = new AbortController();
  const signal = AbortSignal.any([stop, quit.signal]);
  const surface = new LineSurface(() => quit.abort());
  try {
    const found = endpointOrProblem(settings);
    if (found instanceof Error) await onboard(settings, surface, signal);
    else {
      // The provider may have refused the key that is there.
      const text = `Jeeves is set up for ${found.model}. Paste a new API key, or press Enter to keep things as they are.`;
      const key = (await surface.ask({ text, secret: true }, signal))?.trim();
      if (key) surface.print(await api(["api_key", key], settings));
    }
    if (signal.aborted) return EXIT_CODES.interrupted;
    return endpointOrProblem(settings) instanceof Error ? EXIT_CODES.failed : EXIT_CODES.answered;
  } finally {
    await surface.close();
  }
}
