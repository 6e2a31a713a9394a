import type { ListedModel } from "../../models/servers/list-models.js";
import { grouped } from "../display/figures.js";
import { looksLikeKey } from "../input/secrets.js";
import type { PickerItem } from "../interactive/picker.js";
import type { Surface } from "../interactive/surface.js";

interface Offer {
  title: string;
  models: readonly ListedModel[];
  current?: string;
}

/** Lets the user choose among models, each with its window and prices, or type the id of another. */
export async function pickModel(
  { title, models, current }: Offer,
  surface: Pick<Surface, "pick">,
  signal: AbortSignal,
): Promise<string | undefined> {
  const items = models.map((model): PickerItem => ({ label: model.id, description: describeModel(model) }));
  const custom = (typed: string) =>
    /\s|^\//.test(typed) || looksLikeKey(typed) ? undefined : { label: typed, description: "as typed" };
  const initial = items.find(({ label }) => label === current);
  return (await surface.pick({ title, items, initial, custom }, signal))?.label;
}

function describeModel({ contextWindow, prices }: ListedModel): string | undefined {
  const window = contextWindow && `${grouped(contextWindow)} tokens`;
  const price = prices && `$${prices.input} in, $${prices.output} out per million`;
  return [window, price].filter(Boolean).join(" · ") || undefined;
}
