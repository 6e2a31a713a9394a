import { describeTool, type SystemParts } from "../memory/prompt/system.js";
import type { View } from "../memory/view.js";
import type { NativeTool } from "../models/model.js";
import { wording } from "../text/wording.js";
import type { Offer } from "./offer.js";
import type { Registry, RegistryHost } from "./registry.js";
import type { AnyTool } from "./tool.js";
import { nativeTool } from "./tool-arguments.js";
import { statusOf } from "./tool-status.js";

/** How the tools appear in a prompt. */
export class Presenter {
  /** Entries that were added after the first step are left unlisted, so that the cached prefix holds. */
  private listable: Set<string> | undefined;

  constructor(
    private readonly registry: Registry,
    private readonly host: Pick<RegistryHost, "contextFor" | "step" | "warn">,
  ) {}

  /** What the system prompt says of the tools. With native calls, the provider describes them. */
  describe(offers: readonly Offer[], native: boolean): Pick<SystemParts, "tools" | "onDemand" | "canLoad"> {
    const { registry } = this;
    if (!this.listable || this.host.step() === 1) {
      this.listable = new Set(registry.list().map(({ entry }) => entry.name));
    }
    return {
      tools: native ? [] : offers.flatMap(({ entry, tools }) => (registry.isDescribed(entry) ? callable(tools) : [])),
      onDemand: registry.onOffer().filter((entry) => !registry.isDescribed(entry) && this.listable?.has(entry.name)),
      canLoad: registry.offers("load_tool"),
    };
  }

  nativeTools(offers: readonly Offer[]): NativeTool[] {
    return offers.flatMap(({ tools }) => callable(tools).map(nativeTool));
  }

  async state(offers: readonly Offer[], native: boolean): Promise<{ views: View[]; statuses: string[] }> {
    const views = offers.flatMap((offer) => this.guideView(offer, native));
    const statuses: string[] = [];
    for (const { entry, tools } of offers) {
      for (const tool of tools) {
        const shown = await statusOf(tool, () => this.host.contextFor(entry.name, tool.name), this.host.warn);
        views.push(...shown.views);
        if (shown.status) statuses.push(shown.status);
      }
    }
    return { views, statuses };
  }

  /** A tool that loads on demand is described in a view, so that the cached prefix holds. */
  private guideView({ entry: { name, usageGuide }, guide, tools }: Offer, native: boolean): View[] {
    const { inUse } = this.registry;
    const usedAt = inUse.get(name);
    if (typeof usedAt !== "number") return [];
    const text = [...(native ? [] : callable(tools).map(describeTool)), guide, usageGuide].filter(Boolean).join("\n");
    const close = (): void => void inUse.set(name, null);
    return text ? [{ id: `guide ${name}`, title: wording("guide", { name }), text, usedAt, close }] : [];
  }
}

/** A tool with no description only shows its state. */
function callable(tools: readonly AnyTool[]): AnyTool[] {
  return tools.filter((tool) => tool.systemDescription !== "");
}
