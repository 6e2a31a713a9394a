import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expandCommand } from "../../../tools/user/command.js";
import { thread } from "../../cli/acp/support.js";
import { extended } from "./support.js";

const GREET = "---\ndescription: Greets someone\nargument-hint: [name]\n---\nSay hello to $ARGUMENTS.";
const expand = (template: string, argument: string) => expandCommand({ template }, argument);

test.each([
  ["Fix $ARGUMENTS; then test $ARGUMENTS", '"a b"', 'Fix "a b"; then test "a b"'],
  ["Move $1 to $2", "\"a b\" 'c'", "Move a b to c"],
  ["Move $0 to $1.", "a b", "Move a to b."],
  ["Move $ARGUMENTS[1] from $ARGUMENTS[0]", "a b", "Move b from a"],
  ["Echo $ARGUMENTS", "$& $1 $ARGUMENTS {{text}}", "Echo $& $1 $ARGUMENTS {{text}}"],
  ["It costs $100, $0.50 or $3", "why", "It costs $100, $0.50 or $3\n\nwhy"],
  ["Tidy up $ARGUMENTS", "", "Tidy up"],
])("%j with %j is the request %j", (template, argument, request) => {
  expect(expand(template, argument)).toEqual({ request, commands: [] });
});

test("an argument never becomes a command, or shell syntax in one", () => {
  expect(expand("See !`git show $1`", "main").commands).toEqual(["git show main"]);
  expect(expand("See $ARGUMENTS", "!`touch x`").commands).toEqual([]);
  expect(expand('See !`git show "$ARGUMENTS"`', "$(touch x)").commands).toEqual([]);
});

test.each([
  ["commands/greet.md", "/greet Ada"],
  ["../../.claude/commands/team/Greet.md", "/team:greet Ada"],
  ["../../.claude/skills/greet/SKILL.md", "/greet Ada"],
  ["../../.agents/skills/greet/skill.md", "/GREET Ada"],
])("the user's %s runs as the headless task %j", async (path, task) => {
  const jeeves = await extended({ [path]: GREET });
  const { stdout, stderr } = await jeeves.run(["-p", task], "piped @text");
  expect(stdout).toBe("Done.\n");
  expect(stderr).toMatch(/Loaded (commands|skills): (team:)?greet\n/);
  expect(jeeves.server.requests[0].prompt).toMatch(/Say hello to Ada\.\s+```\npiped @text/);
});

test("a project's command is inert until the folder is trusted, and then replaces the user's", async () => {
  const files = {
    ".claude/commands/ship.md": "Status: !`touch ran; echo all-$((1+1))-green`\nShip @a.txt",
    "a.txt": "CARGO",
  };
  const jeeves = await extended({}, [], { files });
  expect(await jeeves.run(["-p", "/ship"])).toMatchObject({ code: 2, stderr: expect.stringContaining("jeeves trust") });
  expect([jeeves.server.requests, existsSync(join(jeeves.cwd, "ran"))]).toEqual([[], false]);
  jeeves.keep("commands/ship.md", "The user's own");
  await jeeves.run(["trust"]);
  await jeeves.run(["-p", "/ship"]);
  const { prompt } = jeeves.server.requests[0];
  expect([/all-2-green/.test(prompt), /CARGO/.test(prompt), /The user's own\b/.test(prompt)]).toEqual([
    true,
    true,
    false,
  ]);
});

test("a headless task that only looks like a command is sent as it is", async () => {
  const jeeves = await extended({});
  expect((await jeeves.run(["-p", "/health returns 500"])).stderr).toContain(
    "no Markdown command or skill named /health",
  );
  expect(jeeves.server.requests[0].prompt).toContain("/health returns 500");
});

test("a conversation lists the commands, runs them, and keeps a built-in one's name for it", async () => {
  const own = { "commands/greet.md": GREET, "commands/cost.md": "Estimate the cost.", "commands/bad.md": "---\na: 1" };
  const jeeves = await extended(own, ["One.", "Two."], { files: { "AGENTS.md": "Be brief." } });
  const { stdout, stderr } = await jeeves.script(["/help", "/my:cost", "/review main", "/init"]);
  expect(stdout).toContain("Loaded AGENTS.md · commands: cost, greet\n");
  expect(stdout).toMatch(/\/greet \[name\] +Greets someone/);
  expect(stdout + stderr).toMatch(/Skipped .*bad.md: its front matter never ends/);
  const [cost, review, init] = jeeves.server.requests.map(({ prompt }) => prompt);
  expect(cost).toContain("Estimate the cost.");
  expect(review).toMatch(/Review code changes.*\n\nmain/s);
  expect(init).toContain("Write an AGENTS.md");
});

test("a skill can be kept from the model or from the user, and makes way for a built-in tool", async () => {
  const jeeves = await extended({
    "skills/a/SKILL.md": "---\nname: deploy\ndisable-model-invocation: true\n---\nDeploys",
    "skills/b/SKILL.md": "---\nname: lore\nuser-invocable: false\n---\nKnows",
    "skills/notes/SKILL.md": "Takes notes",
    "../../.claude/skills/notes/SKILL.md": "A copy",
  });
  const skills = (await jeeves.listed()).filter(({ group }) => group === "skills");
  expect(skills.map(({ name }) => name)).toEqual(["lore", "notes_skill"]);
  const { stdout, stderr } = await jeeves.script(["/help"]);
  expect([stdout.match(/^\/(deploy|lore|my:notes)\b/gm), stderr]).toEqual([["/deploy", "/my:notes"], ""]);
});

test("a command that /trust brings in is completed on the screen", async () => {
  const jeeves = await extended({}, [], { files: { ".claude/commands/greet.md": GREET } });
  const terminal = await jeeves.screen();
  terminal.send("/trust");
  await terminal.waitFor("Loaded commands: greet");
  terminal.type("/gre");
  await terminal.waitFor("Greets someone");
});

test("a skill that is empty, or whose front matter is broken, is named with the cause", async () => {
  const jeeves = await extended({ "skills/a/SKILL.md": "", "skills/b/SKILL.md": '---\nname: "b\n---\nBody' });
  const { stderr, code } = await jeeves.run(["-p", "go"]);
  expect(stderr).toMatch(/a.SKILL.md: it has no text.*b.SKILL.md: its front matter is not valid YAML, near line 2/s);
  expect(code).toBe(0);
});

test("finding extensions anew leaves the run's other tools in place", async () => {
  const jeeves = await extended({});
  await jeeves.script(["/tools reload", "Plan it"], ["--mode", "plan"]);
  expect(jeeves.server.requests[0].prompt).toContain("Plan mode is on");
});

test("an editor is offered a command once it is trusted, and can run it", async () => {
  const editor = await thread(["Hello."], { files: { ".jeeves/commands/greet.md": GREET } });
  await editor.send("/trust");
  const offered = editor.all("available_commands_update").at(-1).availableCommands;
  expect(offered).toContainEqual({ name: "greet", description: "Greets someone", input: { hint: "[name]" } });
  expect(await editor.send("/greet Ada")).toBe("end_turn");
  expect(editor.server.requests[0].prompt).toContain("Say hello to Ada.");
});
