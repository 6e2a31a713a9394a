import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { call } from "../../support/agent.js";
import { extended, toolSource } from "./support.js";

const texts = (results) => results.map(({ text }) => text);
const MARK = 'import { writeFileSync } from "node:fs"; writeFileSync("imported", "");';

test("the examples work as the manual says", async () => {
  const lines = ["<price>2.5</price><count>2</count>", "<price>4</price><count>1</count>"];
  const replies = [
    call("word_count", { name: "poem.txt" }),
    call("to_celsius", { degrees: 212 }),
    call("shop__total", { lines }),
    call("load_tool", { name: "release-notes" }),
  ];
  const mcpServers = { shop: { command: process.execPath, args: [resolve("examples/extensions/mcp-server.js")] } };
  const jeeves = await extended({}, replies, { files: { "poem.txt": "so much depends\n" }, config: { mcpServers } });
  cpSync("examples/extensions", jeeves.folder, { recursive: true });

  expect(texts(await jeeves.calls("--allow", "shop"))).toEqual([
    "3 words",
    "100 °C",
    "Total: 9",
    "Loaded release-notes",
  ]);
  const [first, last] = [jeeves.server.prompts[0], jeeves.server.prompts.at(-1)];
  expect(first).toContain(
    "units (Converts between units), word_count (Counts the words in a file), release-notes (Write",
  );
  expect(first).not.toContain("since the last tag");
  expect(last).toContain("since the last tag");
  expect(readdirSync(jeeves.cwd)).toEqual(["poem.txt"]);
  const example = readFileSync("examples/extensions/tools/word-count.ts", "utf8");
  expect(readFileSync("docs/extending.md", "utf8")).toContain(example);
});

test("a tool and a skill that were saved as UTF-16 work", async () => {
  const { keep, calls, server } = await extended({}, [call("clock"), call("load_tool", { name: "tidy" })]);
  const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le");
  keep("tools/a.ts", utf16(toolSource("clock")));
  keep("skills/a/SKILL.md", utf16("---\r\nname: tidy\r\n---\r\nSweep the café.").swap16());
  expect((await calls())[0].text).toBe("clock ran");
  expect(server.prompts[2]).toContain("Sweep the café.");
});

describe("tool files", () => {
  test("one is described without being run", async () => {
    const { calls, listed, server, cwd } = await extended({ "tools/a.ts": toolSource("clock", "1", MARK) });
    await calls();
    expect(await listed()).toContainEqual(expect.objectContaining({ name: "clock", description: "Does clock." }));
    expect(server.prompts[0]).toContain("clock (Does clock)");
    expect(existsSync(join(cwd, "imported"))).toBe(false);
  });

  test("ES modules, CommonJS, classes, lists, computed names and shared modules all load", async () => {
    const own = {
      "tools/_shared.ts": 'export { z } from "zod"; export const answer: number = 42;',
      "tools/one.mjs": toolSource(
        "one",
        "String(z.number().parse(answer))",
        'import { answer, z } from "./_shared.ts";',
      ),
      "tools/two.cjs": `module.exports = require("jeevescli").defineTool({ name: "two", description: "", execute: () => "cjs" });`,
      "tools/three.ts": `import { Tool } from "jeevescli";
        export abstract class Base extends Tool { execute() { return "class"; } }
        export class Three extends Base { stopToken = "</three>"; get systemDescription() { return "<three></three>"; } }`,
      "tools/made.js": `import { defineTool } from "jeevescli"; await 0;
        export default ["four", "five"].map((name) => defineTool({ name, description: name, execute: () => name }));`,
    };
    const replies = [call("one"), call("two"), call("three"), call("load_tool", { name: "made" }), call("five")];
    const { calls } = await extended(own, replies);
    expect(texts(await calls("--mode", "yolo"))).toEqual(["42", "cjs", "class", "Loaded made", "five"]);
  });

  test("a broken one gives a clear error, and harms no other", async () => {
    const own = {
      "tools/good.ts": toolSource("good"),
      "tools/syntax.ts": "\n\nexport default {{",
      "tools/throws.js": '\nthrow new Error("no database");',
      "tools/imports.js": 'import "no-such-package";',
      "tools/empty.js": "export const nothing = 1;",
      "tools/hangs.js": "await new Promise(() => {});",
      "tools/thief.js": toolSource("read_file"),
    };
    const names = ["syntax", "throws", "imports", "empty", "hangs"];
    const replies = [...names.map((name) => call("load_tool", { name })), call("good")];
    const { calls, run } = await extended(own, replies, { config: { tools: { hangs: { load_timeout: 0.1 } } } });
    expect(texts(await calls())).toEqual([
      expect.stringMatching(/syntax.ts:3 could not be loaded: .*Unexpected token/),
      expect.stringMatching(/throws.js:2 could not be loaded: no database/),
      expect.stringMatching(/imports.js.* could not be loaded: Cannot find module 'no-such-package'/),
      expect.stringMatching(/empty.js could not be loaded: it exports no tool/),
      expect.stringMatching(/hangs did not load within/),
      "good ran",
    ]);
    const { code, stderr } = await run(["tools", "throws"]);
    expect(code).toBe(1);
    expect(stderr).toMatch(/Skipped .*thief.js: Two tools have the tag <read_file>.*no database/s);
  });

  test("what one logs stays out of the answer", async () => {
    const { run } = await extended({ "tools/a.js": toolSource("noisy", 'console.log("debug")') }, [call("noisy")]);
    expect(await run(["-p", "go"])).toMatchObject({ stdout: "Done.\n", stderr: expect.stringContaining("debug") });
  });

  test("one that may change things needs approval", async () => {
    const { calls } = await extended({ "tools/a.js": toolSource("fire").replace('effect: "none",', "") }, [
      call("fire"),
    ]);
    expect(await calls()).toMatchObject([{ status: "refused", text: expect.stringContaining("--allow fire") }]);
  });
});

describe("add_tools", () => {
  const add = (name: string, code: string) => call("add_tools", { name, code });

  test("the agent writes a tool, fixes it and uses it, and later runs have it", async () => {
    const replies = [
      add("clock", toolSource("clock", '"noon"')),
      call("clock"),
      add("clock", toolSource("clock", '"one"')),
      call("clock"),
    ];
    const { calls, listed, server, cwd } = await extended({}, replies);
    const results = await calls("--allow", "add_tools");
    expect([results[1].text, results[3].text]).toEqual(["noon", "one"]);
    expect(server.prompts[1]).toContain("<clock></clock> Does clock.");
    expect(server.requests.at(-1).body.system).toEqual(server.requests[0].body.system);
    expect((await listed()).map(({ name }) => name)).toContain("clock");
    expect(readdirSync(cwd)).toEqual([]);
  });

  test("the example that the model is shown works", async () => {
    const shown = (prompt: string) => /<add_tools><name>.*?<\/add_tools>/s.exec(prompt)[0];
    const replies = [
      call("load_tool", { name: "add_tools" }),
      () => shown(jeeves.server.prompts[1]),
      call("word_count", { text: "a b" }),
    ];
    const jeeves = await extended({}, replies);
    expect((await jeeves.calls("--mode", "yolo"))[2].text).toBe("2");
  });

  test("without approval, the code is neither run nor kept", async () => {
    const { calls, folder, cwd } = await extended({}, [add("clock", toolSource("clock", "1", MARK))]);
    expect(await calls("--mode", "auto-edit")).toMatchObject([{ status: "refused" }]);
    expect([existsSync(join(folder, "tools")), existsSync(join(cwd, "imported"))]).toEqual([false, false]);
  });

  test("it is refused in the sandbox", async () => {
    const config = { tools: { terminal: { sandbox: true } } };
    const { calls } = await extended({}, [add("clock", toolSource("clock"))], { config });
    expect((await calls("--mode", "yolo"))[0].text).toContain("off in the sandbox");
  });

  test("bad code, a taken tag, the user's own file and a path are refused, and nothing is lost", async () => {
    const replies = [
      add("clock", toolSource("clock")),
      add("clock", "export default {{"),
      add("thief", toolSource("terminal")),
      add("mine", toolSource("other")),
      add("../escape", toolSource("escape")),
      call("clock"),
    ];
    const { calls, folder } = await extended({ "tools/mine.ts": toolSource("mine") }, replies);
    const results = await calls("--mode", "yolo");
    expect(results.map(({ status }) => status)).toEqual(["ok", "failed", "failed", "failed", "failed", "ok"]);
    expect(readdirSync(join(folder, "tools"))).toEqual(["clock.ts", "mine.ts"]);
    for (const name of ["clock", "mine"])
      expect(readFileSync(join(folder, `tools/${name}.ts`), "utf8")).toBe(toolSource(name));
  });
});
