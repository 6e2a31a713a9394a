import { readdirSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { CodeSearch, type CodeSearchOptions } from "../../../tools/search/code-search.js";
import { scratch } from "../../support/scratch.js";

export const SHOP = {
  "src/garage.js": "export function parkAutomobile(bay) {\n  return bay.free;\n}\n",
  "src/kennel.js": "export function walkPuppy(lead) {\n  return lead.length;\n}\n",
  "src/retry.js":
    "// Waits longer after each failure.\nexport function backoffDelay(attempt) {\n  return 2 ** attempt;\n}\n",
};

/** A search of a scratch project, with a cache of its own and no way to the network. */
export function project(files: Record<string, string | Uint8Array> = SHOP, options: CodeSearchOptions = {}) {
  const root = scratch(files);
  const home = scratch();
  const environment = { HOME: home, ...(options.environment ?? { HF_HUB_OFFLINE: "1" }) };
  const cache = join(home, ".cache/jeevescli");
  const open = (more: CodeSearchOptions = {}) => {
    const search = new CodeSearch({ cwd: root, ...options, ...more, environment });
    onTestFinished(() => search.close());
    return search;
  };
  const search = open();
  return {
    root,
    cache,
    search,
    /** Another search of the same project and cache. */
    open,
    paths: async (query, options?) => pathsOf(await search.search(query, options)),
    cacheFile: (ending) =>
      join(
        cache,
        "search",
        readdirSync(join(cache, "search")).find((name) => name.endsWith(ending)),
      ),
  };
}

export function pathsOf({ segments }) {
  return [...new Set(segments.map(({ path }) => path))];
}
