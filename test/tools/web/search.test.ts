import { describe, expect, test } from "vitest";
import { webTools } from "../../../tools/web/index.js";
import { machine, standIns } from "../system/support.js";
import { eventually } from "../terminal/support.js";
import { serves, site } from "./support.js";

async function desktop(options = {}) {
  const { bin, runs } = standIns({ browser: 'test -z "$OPENAI_API_KEY"' });
  const address = `http://127.0.0.1:${(await site(serves(""))).port}/?q=`;
  const made = machine(
    {},
    {
      tools: webTools,
      variables: { PATH: `${bin}:/usr/bin:/bin`, BROWSER: "browser", OPENAI_API_KEY: "dummy" },
      ...options,
      toolSettings: { web_search: { engine: "mine", engines: { mine: `${address}{query}` } }, ...options.toolSettings },
    },
  );
  return { ...made, runs, address };
}

describe.runIf(process.platform === "linux" && !process.env.WSL_DISTRO_NAME)("on Linux", () => {
  test("opens the configured engine in the user's browser, on approval", async () => {
    const { use, runs, asked, address } = await desktop();
    const url = `${address}c%2B%2B%20%26%20%27%C3%A9%27%20%24%28x%29`;
    expect((await use("web_search", { query: "c++ & 'é' $(x)" })).status).toBe("ok");
    await eventually(runs).toEqual([`browser|${url}`]);
    expect(asked).toMatchObject([{ accesses: [{ detail: url }] }]);
  });

  test.each([
    [{ answer: false }, "declined"],
    [{ variables: {} }, "no desktop here. Give the user this address: http"],
    [{ toolSettings: { terminal: { sandbox: true } } }, "outside the sandbox"],
  ])("opens nothing with %j", async (options, message) => {
    const { use, runs } = await desktop(options);
    expect((await use("web_search", { query: "a" })).text).toContain(message);
    expect(runs()).toEqual([]);
  });
});

test("names the engines for an unknown one, and refuses one that is not on the web", async () => {
  expect((await (await desktop()).use("web_search", { query: "a", engine: "x" })).text).toContain(
    "duckduckgo, google, bing, brave, mine",
  );
  const { use } = await desktop({ toolSettings: { web_search: { engines: { x: "file:///{query}" } } } });
  expect((await use("web_search", { query: "a", engine: "x" })).text).toContain("tools.web_search.engines.x");
});
