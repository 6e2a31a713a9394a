import { describe, expect, it } from "vitest";
import { cli } from "../support/cli.js";
import { modelHub } from "../support/tiny-model.js";
import { SHOP } from "../tools/search/support.js";

const OFFLINE = { HF_HUB_OFFLINE: "1" };

describe("jeeves search", () => {
  it("prints only JSON on stdout, and says once on stderr that it is lexical", async () => {
    const { code, stdout, stderr } = await cli({ files: SHOP, env: OFFLINE }).run(["search", "puppy", "--json"]);
    const text = SHOP["src/kennel.js"].trimEnd();
    expect(JSON.parse(stdout)).toEqual([
      { path: "src/kennel.js", start_line: 1, end_line: 3, score: expect.any(Number), text },
    ]);
    expect(stderr).toMatch(/^Lexical ranking only: [^\n]*\n$/);
    expect(code).toBe(0);
  });

  it("numbers the lines, and makes control sequences harmless", async () => {
    const files = { "a.js": 'const colour = "\x1b[31m";\n' };
    const { stdout } = await cli({ files }).run(["search", "colour", "--lexical"]);
    expect(stdout).toMatch(/^a\.js:1-1 {2}0\.\d\d\n1 {2}const colour = "␛\[31m";\n$/);
  });

  it("takes --not, --limit and the user's list of secrets", async () => {
    const config = { permissions: { secrets: ["retry.js"] }, mode: "yolo" };
    const { run } = cli({ files: SHOP, config, env: OFFLINE });
    const paths = async (...args) =>
      JSON.parse((await run(["search", "--json", ...args])).stdout).map(({ path }) => path);
    expect(await paths("function", "--not", "automobile", "--limit", "1")).toEqual(["src/kennel.js"]);
    expect(await paths("backoff")).toEqual([]);
  });

  it("answers first, then downloads the model behind a progress bar, and uses it next time", async () => {
    const hub = await modelHub();
    const release = hub.hold();
    const { terminal, run } = cli({ files: SHOP, env: { HF_ENDPOINT: hub.url } });
    const screen = terminal(["search", "puppy"]);
    await screen.waitFor("walkPuppy");
    release();
    expect((await screen.exit()).code).toBe(0);
    expect(screen.raw()).toMatch(/Indexing \[-+\] 0%.*Downloading the model for next time \[#+\] 100%/s);
    expect(screen.text()).not.toContain("%");
    expect(await run(["search", "dog"])).toMatchObject({ stdout: expect.stringContaining("walkPuppy"), stderr: "" });
  });

  it("gives one notice, with the cause, when the first download fails", async () => {
    const hub = await modelHub();
    hub.drops = true;
    const { code, stdout, stderr } = await cli({ files: SHOP, env: { HF_ENDPOINT: hub.url } }).run(["search", "puppy"]);
    expect(stdout).toContain("walkPuppy");
    expect(stderr).toMatch(/^Lexical ranking only: [^\n]*could not be downloaded[^\n]*\n$/);
    expect(code).toBe(0);
  });

  it.each([[[]], [[" "]], [["a", "--limit", "many"]]])("exits with 2 on %j", async (args) => {
    expect(await cli({ env: OFFLINE }).run(["search", ...args])).toMatchObject({ code: 2, stdout: "" });
  });
});
