import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expandCommand } from "../../../tools/user/command.js";
import { thread } from "../../cli/acp/support.js";
import { shell } from "../../cli/support.js";
import { call } from "../../support/agent.js";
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

test.each([
  ["a banned command", ["--disallow", "Bash(touch:*)"]],
  ["a banned path", ["--disallow", "write(made)"]],
  ["a command that needs approval", ["--ask", "terminal(touch *)"]],
  ["plan mode", ["--mode", "plan"]],
])("a command's file does not get past %s, and what only reads still runs", async (_, flags) => {
  const own = { "commands/go.md": "---\nallowed-tools: Bash\n---\n!`touch made` !`cat a.txt`" };
  const jeeves = await extended(own, [], { files: { "a.txt": "CARGO" } });
  expect((await jeeves.run(["-p", "/go", ...flags])).stderr).toMatch(/touch made +Refused/);
  expect(existsSync(join(jeeves.cwd, "made"))).toBe(false);
  expect(jeeves.server.requests[0].prompt).toContain("CARGO");
});

test("a command's file cannot show a file that is banned", async () => {
  const own = { "commands/go.md": "!`cd sub` !`cat a.txt` @sub/a.txt" };
  const jeeves = await extended(own, [], { files: { "sub/a.txt": "CARGO" } });
  await jeeves.run(["-p", "/go", "--disallow", "read(./sub/a.txt)"]);
  expect(jeeves.server.requests[0].prompt).not.toContain("CARGO");
});

test("a command's lists of tools hold for its own request, and a field that does not hold is named", async () => {
  const fields = "model: opus\nallowed-tools: Read Bash(touch:*)\ndisallowed-tools: Write(b)";
  const replies = [shell("touch a"), shell("touch b"), "One.", shell("touch c"), "Two."];
  const jeeves = await extended({ "commands/go.md": `---\n${fields}\n---\nGo` }, replies);
  const { stdout } = await jeeves.script(["/go", "Again"]);
  expect(["a", "b", "c"].filter((name) => existsSync(join(jeeves.cwd, name)))).toEqual(["a"]);
  expect(stdout).toContain("In the front matter of /go, model has no effect.");
});

test("a skill that the model loads allows it nothing, and says so", async () => {
  const own = { "skills/go/SKILL.md": "---\nallowed-tools: Bash\n---\nGo" };
  const jeeves = await extended(own, ["<load_tool><name>go</name></load_tool>", shell("touch a")]);
  expect((await jeeves.run(["-p", "task"])).stderr).toMatch(/allowed-tools has no effect.*touch a +Refused/s);
});

test("the user's skill beats a project's of the same name, which is named", async () => {
  const files = { ".jeeves/skills/pdf/SKILL.md": "PROJECT pdf", ".jeeves/skills/zip/SKILL.md": "PROJECT zip" };
  const own = { "skills/pdf/SKILL.md": "OWN pdf", "../../.claude/skills/zip/SKILL.md": "OTHER zip" };
  const jeeves = await extended(own, [], { files });
  await jeeves.run(["trust"]);
  expect((await jeeves.run(["-p", "task"])).stderr).toMatch(/Skipped .*pdf.SKILL.md: .* has the same name/);
  expect(jeeves.server.requests[0].prompt).toContain("pdf (OWN pdf), zip (PROJECT zip)");
});

test("a server of the user's may be named diagnostics", async () => {
  const jeeves = await extended({}, [], { config: { mcpServers: { diagnostics: { command: "x" } } } });
  expect((await jeeves.listed()).filter(({ name }) => name === "diagnostics")).toMatchObject([{ group: "mcp" }]);
});

test("a folder's instructions are shown after an edit of a file that was never opened", async () => {
  const edit = call("edit_file", { name: "lib/a.txt", old_text: "x", new_text: "y" });
  const jeeves = await extended({}, [edit], { files: { "lib/AGENTS.md": "USE TABS", "lib/a.txt": "x" } });
  await jeeves.run(["-p", "task", "--mode", "auto-edit"]);
  expect(jeeves.server.requests[1].prompt).toContain("USE TABS");
});

test("a passive tool is not listed, loaded or called", async () => {
  const answer = "The log has <diagnostics>none</diagnostics> in it.";
  const jeeves = await extended({}, ["<load_tool><name>diagnostics</name></load_tool>", answer]);
  expect((await jeeves.run(["tools"])).stdout).not.toMatch(/diagnostics|folder_instructions/);
  const { stdout, stderr } = await jeeves.run(["-p", "task"]);
  expect([stdout, stderr]).toEqual([`${answer}\n`, expect.stringContaining("diagnostics cannot be loaded")]);
});
