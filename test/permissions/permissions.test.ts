import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { Permissions } from "../../src/permissions/decisions/permissions.js";
import { commandEnvironment } from "../../src/permissions/environment.js";
import { Workspace } from "../../src/workspace/workspace.js";
import { answering, gate, READ_FILE, SET_FILE, TERMINAL } from "./support.js";

const FETCH = { name: "fetch", effect: "read", group: "web" };
const ISSUES = { name: "github__issues", effect: "read", toolbox: "github", group: "mcp" };
const TOOLS = [
  { name: "todo", effect: "none", group: "memory" },
  READ_FILE,
  SET_FILE,
  TERMINAL,
  FETCH,
  ISSUES,
  { name: "disk", effect: "read", group: "system" },
  { name: "clock", effect: "read" },
];

const outcome = (text) => (text === "allowed" ? "yes" : /needs approval/.test(text) ? "ask" : "no");

test.each([
  ["default", "yes ask ask ask ask"],
  ["auto-edit", "yes yes ask ask ask"],
  ["plan", "yes no no ask no"],
  ["yolo", "yes yes yes yes yes"],
])("%s mode decides on a read, an edit, a command, a secret and a write outside: %s", async (mode, expected) => {
  const { read, write, run } = gate({ mode });
  const verdicts = await Promise.all([read("src/a.ts"), write("src/a.ts"), run("make"), read(".env"), write("../x")]);
  expect(verdicts.map(outcome).join(" ")).toBe(expected);
});

test.each([
  [{}, "todo read_file set_file terminal fetch github__issues disk clock"],
  [{ profile: "coding" }, "todo read_file set_file fetch clock"],
  [{ profile: "minimal", mode: "yolo" }, "todo read_file clock"],
  [{ profile: "minimal", allowed: ["github", "terminal"] }, "todo read_file github__issues clock"],
  [{ mode: "plan", allowed: ["*"] }, "todo read_file terminal fetch github__issues disk clock"],
  [{ allowed: ["files"], disallowed: ["files", "github__*", "terminal(rm *)"] }, "todo terminal fetch disk clock"],
])("%j offers %s, and refuses the rest", async (options, expected) => {
  const { permissions, judge } = gate(options);
  const offered = TOOLS.filter((tool) => permissions.offers(tool));
  expect(offered.map(({ name }) => name).join(" ")).toBe(expected);
  for (const tool of TOOLS) expect(outcome(await judge(tool))).toBe(offered.includes(tool) ? "yes" : "no");
});

describe("paths", () => {
  test.each([
    [".env", "may hold secrets"],
    ["src/.ENV.local", "may hold secrets"],
    ["innocent", "innocent → .env may hold secrets"],
    ["certs/site.pem", "may hold secrets"],
    [".ssh/id_ed25519", "may hold secrets"],
    ["vault/notes.md", "may hold secrets"],
    ["door/more.txt", "is outside the project"],
    ["../project-two/a", "is outside the project"],
    [".env.example", /^allowed$/],
    ["src/secrets.ts", /^allowed$/],
    [".git/config", /^allowed$/],
  ])("reading %s: %s", async (name, expected) => {
    const { read, permissions } = gate({ mode: "auto-edit", allowed: ["files"], secrets: ["vault"] });
    expect(await read(name)).toMatch(expected);
    expect(permissions.mayRead(name)).toBe(typeof expected !== "string");
  });

  test.each([
    ["dangling", "is outside the project"],
    ["door/new/file", "is outside the project"],
    [".git/hooks/pre-commit", "controls git or Jeeves"],
    ["meta/config", "controls git or Jeeves"],
    ["vendor/.GIT/config", "controls git or Jeeves"],
    [".jeeves/config.json", "controls git or Jeeves"],
    [".env", "may hold secrets"],
    [".gitignore", /^allowed$/],
    [".github/ci.yml", /^allowed$/],
  ])("writing %s: %s", async (name, expected) => {
    expect(await gate({ mode: "auto-edit", allowed: ["files"] }).write(name)).toMatch(expected);
  });

  test.each([
    [{ allowed: ["read(../outside)"] }, "read", "door/more.txt", "yes"],
    [{ allowed: ["read(../outside)"] }, "read", "../outside/.env", "ask"],
    [{ allowed: ["read(../outside)"] }, "write", "../outside/note.txt", "ask"],
    [{ allowed: ["read(.env)"] }, "read", ".env", "yes"],
    [{ allowed: ["write(src/**)"] }, "write", "src/new.ts", "yes"],
    [{ allowed: ["write(src/**)"] }, "write", "README.md", "ask"],
    [{ allowed: ["write(**)"] }, "write", ".git/config", "ask"],
    [{ allowed: ["write(d*)"] }, "write", "dangling", "ask"],
    [{ mode: "yolo", disallowed: ["read(.env)"] }, "read", "innocent", "no"],
    [{ mode: "yolo", disallowed: ["read(*.ts)"] }, "write", "src/a.ts", "no"],
    [{ mode: "yolo", disallowed: ["write(src)"] }, "read", "src/a.ts", "yes"],
    [{ mode: "yolo", disallowed: ["set_file(src)"] }, "write", "src/a.ts", "no"],
    [{ mode: "yolo", needsApproval: ["write(*.md)"], allowed: ["files"] }, "write", "README.md", "ask"],
    [{ mode: "yolo", needsApproval: ["read_file"] }, "read", "README.md", "ask"],
  ])("%j on a %s of %s: %s", async (options, use, name, expected) => {
    expect(outcome(await gate(options)[use](name))).toBe(expected);
  });

  test.each(["[id]/.env", "(group)/key.pem", "../outside/{a,b}!.txt"])(
    "the flag for %s does allow it",
    async (name) => {
      const { read, permissions } = gate();
      permissions.update({ allowed: [/--allow '(.*)'/.exec(await read(name))[1]] });
      expect(await read(name)).toBe("allowed");
    },
  );
});

describe("approvals", () => {
  test("carry the diff, and a no carries the user's word to the model", async () => {
    const { judge, asked, root } = answering({ answer: "no", feedback: "use tabs" });
    const access = { kind: "write", path: join(root, "x"), diff: "+x" };
    expect(await judge(SET_FILE, access)).toContain("use tabs");
    expect(asked).toMatchObject([{ tool: SET_FILE, accesses: [access], reason: "it changes x" }]);
  });

  test.each([undefined, null, "yes", 1, {}])("take %j for a no", async (answer) => {
    expect(await answering(answer).write("x")).toContain("declined");
  });

  test("of one call do not cover the next", async () => {
    const { write } = answering({ answer: "yes" });
    expect([await write("x"), await write("x")]).toEqual(["allowed", expect.stringContaining("declined")]);
  });

  test.each([
    ["write", "a", "b", ".git/config"],
    ["write", "../outside/note.txt", "../outside/note.txt", "../outside/other.txt"],
    ["read", "../outside/note.txt", "door/more.txt", "../outside/.env"],
    ["read", "../beside.txt", "../beside.txt", "../outside/note.txt"],
  ])("always on a %s of %s covers %s and not %s", async (use, first, covered, other) => {
    const judge = answering({ answer: "always" })[use];
    expect([await judge(first), await judge(covered)]).toEqual(["allowed", "allowed"]);
    expect(await judge(other)).toContain("declined");
  });

  test("always on an action covers that action alone, and never one that asks every time", async () => {
    const site = (description, everyTime) => ({ kind: "action", description, everyTime });
    const { judge } = answering({ answer: "always" });
    await judge(FETCH, site("Fetch from a.example"));
    expect(await judge(FETCH, site("Fetch from a.example"))).toBe("allowed");
    expect(await judge(FETCH, site("Fetch from b.example"))).toContain("declined");
    expect(await judge(FETCH, site("Fetch from a.example", true))).toContain("declined");
  });

  test("come one at a time, and an always settles those that wait", async () => {
    const { write, asked } = answering({ answer: "always" });
    expect(await Promise.all([write("a"), write("b"), write("c")])).toEqual(["allowed", "allowed", "allowed"]);
    expect(asked).toHaveLength(1);
  });

  test("end with an interrupt, even if the callback never answers", async () => {
    const approve = vi.fn(() => new Promise(() => {}));
    const { permissions, root } = gate({ approve });
    const controller = new AbortController();
    const verdict = permissions.authorize(SET_FILE, [{ kind: "write", path: join(root, "x") }], controller.signal);
    await vi.waitUntil(() => approve.mock.calls.length);
    controller.abort();
    expect(await verdict).toEqual({ allowed: false, reason: expect.stringContaining("Interrupted") });
  });

  test("are refused with the flag when there is nobody to ask", async () => {
    const { write, judge } = gate();
    expect(await write("x")).toContain("--mode auto-edit");
    expect(await judge(ISSUES, { kind: "action", description: "List issues" })).toContain("--allow github__issues");
  });
});

test("a sub-agent's gate has its own project and follows the parent's mode", () => {
  const { permissions, root } = gate();
  const child = permissions.within(new Workspace(join(root, "src")));
  expect([child.mayRead("a.ts"), child.mayRead("../README.md")]).toEqual([true, false]);
  permissions.mode = "plan";
  expect(child.offers(SET_FILE)).toBe(false);
});

test.each([
  [{ mode: "careful" }, "Choose one of default"],
  [{ profile: "all" }, "Choose one of minimal"],
  [{ allowed: "terminal" }, "must be a list"],
  [{ disallowed: ["terminal(rm"] }, "is not a permission rule"],
  [{ disallowed: ["git push"] }, "is not a permission rule"],
])("%j is a clear error", (options, message) => {
  expect(() => new Permissions(options)).toThrow(message);
});

test("commands inherit no provider's key, under any name", () => {
  const env = { PATH: "/bin", ANTHROPIC_API_KEY: "one", API_KEY: "two", MINE: "three" };
  expect(commandEnvironment(env, ["three"])).toEqual({ PATH: "/bin" });
});
