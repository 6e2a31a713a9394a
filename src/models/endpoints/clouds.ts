import { gptVersion, isClaude } from "../catalog/families.js";
import { MissingUrlError } from "./errors.js";
import { type Provider, providerNamed } from "./providers.js";

/** The cloud that `name` names, if the model is one of its own. With any other, the name is a gateway's label. */
export function cloudFor(name: string | undefined, model: string | undefined): Provider | undefined {
  const provider = providerNamed(name);
  if (provider?.kind !== "cloud") return undefined;
  return !model || (provider.id === "azure" ? gptVersion(model) > 0 : isClaude(model)) ? provider : undefined;
}

/** Whether the provider's SDK finds its address and its credentials with no help. */
export function signsInItself(provider: Provider | undefined): boolean {
  return provider?.id === "bedrock" || provider?.id === "vertex";
}

/** The root of a cloud's API, from the address that the user gave. Empty where the SDK works it out. */
export function cloudUrl(cloud: Provider, given: string | undefined, env: NodeJS.ProcessEnv): string {
  const { id, name, urlVariable } = cloud;
  if (signsInItself(cloud)) return given ?? "";
  const resource = id === "foundry" && env.ANTHROPIC_FOUNDRY_RESOURCE?.trim();
  const url = given ?? (resource && `https://${resource}.services.ai.azure.com`);
  if (!url) throw new MissingUrlError(`${name} needs your resource's address. Set ${urlVariable}, or base_url.`);
  // The portal shows the resource's address alone.
  return new URL(url).pathname === "/" ? new URL(id === "azure" ? "/openai/v1" : "/anthropic", url).href : url;
}
