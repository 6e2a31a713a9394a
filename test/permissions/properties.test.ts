import { spawnSync } from "node:child_process";
import { lstatSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { effectsOf } from "../../src/permissions/commands/effects.js";
import { Permissions } from "../../src/permissions/decisions/permissions.js";
import { nameGlob } from "../../src/permissions/paths/name-glob.js";
import { searchOf } from "../../src/permissions/programs/find.js";
import { Workspace } from "../../src/workspace/workspace.js";
import { scratch } from "../support/scratch.js";
import { TERMINAL } from "./support.js";

const SECRET = "hunter2";
const seeded = (numRuns: number) => ({ seed: 15, numRuns });
const oneOf = fc.constantFrom;
const joined = (...parts) => fc.tuple(...parts).map((words) => words.filter(Boolean).join(" "));
const some = (word, maxLength) => fc.array(word, { maxLength }).map((words) => words.join(" "));
const posix = test.skipIf(process.platform === "win32");

/** The generated commands name only relative paths without `..`, so the real shell can run them in here. */
function project(options = {}) {
  const root = scratch({
    "a.txt": "one\ntwo\n",
    "src/b.txt": "two\n",
    "src/odd .env": "",
    "conf/.env": `two ${SECRET}\n`,
    ".env": `one ${SECRET}\n`,
  });
  symlinkSync(".env", join(root, "link.txt"));
  const permissions = new Permissions(options, new Workspace(root));
  const verdict = (command) =>
    permissions.authorize(TERMINAL, [{ kind: "command", command, cwd: root }], new AbortController().signal);
  const shell = (command) =>
    spawnSync("bash", ["--norc", "-c", command], {
      cwd: root,
      env: { PATH: process.env.PATH },
      encoding: "utf8",
      input: "",
    });
  const contents = () =>
    readdirSync(root, { recursive: true, encoding: "utf8" })
      .sort()
      .map((name) => [name, lstatSync(join(root, name)).isFile() && readFileSync(join(root, name), "utf8")]);
  return { root, verdict, shell, contents };
}

const path = oneOf(
  "a.txt",
  "src",
  "src/b.txt",
  "src/*",
  ".",
  "conf",
  ".env",
  ".e*",
  "*.txt",
  "{a,link}.txt",
  "?.txt",
  "out",
);
const reader = fc.oneof(
  joined(oneOf("cat", "head -1", "wc -l", "ls", "sort", "sort -o", "uniq", "nl", "tee", "touch")),
  joined(
    oneOf("grep"),
    some(oneOf("-r", "-R", "-l", "-n", "--exclude=.env", "--include=*.txt", "--exclude-dir=conf"), 3),
    oneOf("o"),
  ),
  joined(oneOf("sed"), oneOf("", "-n", "-i"), oneOf("1p", "s/o/0/", "'w out'", "'/o/{p}'", "'s|o|0|w out'")),
  joined(oneOf("awk"), oneOf("'NR>0'", "'{print $2}'", `'{print > "out"}'`, `'{print | "tee out"}'`)),
);
const findTest = oneOf(
  "-name '*.txt'",
  "-name '.e*'",
  "-name conf",
  "-path './src/*'",
  "-type f",
  "-type d",
  "-size -9",
  "-prune",
);
const expression = some(
  fc.oneof(findTest, joined(oneOf("!"), findTest), joined(oneOf("\\("), findTest, oneOf("-o"), findTest, oneOf("\\)"))),
  3,
);
const search = joined(
  oneOf("find"),
  oneOf(".", "src", "conf", "*"),
  expression,
  fc.oneof(oneOf(""), joined(oneOf("-name a.txt -o"), findTest)),
);
const step = fc.oneof(
  joined(reader, some(path, 2), oneOf("", "", "", "2>/dev/null", "> out", "< .env")),
  joined(search, oneOf("-exec"), reader, oneOf("{} +", "{} \\;")),
  joined(search, oneOf("", "-delete")),
  joined(oneOf("ls", "ls -t", "ls -a", "ls -d"), some(path, 2), oneOf("| xargs"), reader),
  joined(search, oneOf("", "| sort", "| grep txt", "| head -2", "| sed s/a.txt/.env/"), oneOf("| xargs"), reader),
);
const command = fc.oneof(step, joined(step, oneOf(";", "&&", "||", "|", "; cd src;", "; cd conf &&"), step));

posix("whatever runs unasked changes no file and prints no secret, in the real shell", async () => {
  const { root, verdict, shell, contents } = project();
  const before = contents();
  let ran = 0;
  const holds = async (text) => {
    if (!(await verdict(text)).allowed) return;
    ran++;
    const { stdout, stderr } = shell(text);
    expect(stdout + stderr).not.toContain(SECRET);
    expect(contents()).toEqual(before);
    expect(effectsOf(text, root).readOnly).toBe(true);
  };
  await fc.assert(fc.asyncProperty(command, holds), seeded(1000));
  expect(ran).toBeGreaterThan(100);
});

posix("the files that a find is judged on include all that the real find prints", async () => {
  const { root, shell } = project();
  const holds = async (text) => {
    const args = shell(`printf '%s\\0' ${text}`).stdout.split("\0").slice(1, -1);
    const names = [];
    for await (const { name } of searchOf(args, root).found(new Workspace(root))) names.push(name);
    expect(names).toEqual(expect.arrayContaining(shell(text).stdout.split("\n").filter(Boolean)));
  };
  await fc.assert(fc.asyncProperty(search, holds), seeded(80));
});

posix("a glob fits the names that the real shell says it fits", () => {
  const text = (...units) => fc.string({ unit: oneOf(...units), minLength: 1, maxLength: 4 });
  const pairs = fc.sample(
    fc.tuple(text("a", "b", "*", "?", "[ab]", "[!a]", "[a-c]", "\\*"), text("a", "b", "c", "*")),
    seeded(600),
  );
  const script = pairs.map(([glob, name]) => `case '${name}' in ${glob}) echo true;; *) echo false;; esac`).join("\n");
  expect(pairs.map(([glob, name]) => `${nameGlob(glob)(name)}\n`).join("")).toBe(project().shell(script).stdout);
});

test("a banned command is refused however it is nested and spelt", async () => {
  const { verdict } = project({ mode: "yolo", disallowed: ["terminal(touch *)"] });
  const nests = oneOf(
    "ls; X",
    "ls && X",
    "X | cat",
    "(X)",
    "{ X; }",
    "echo $( X)",
    "if true; then X; fi",
    "for i in 1; do X; done",
    "cat <(X)",
  );
  const banned = joined(
    oneOf("", "A=1", "env", "sudo", "timeout 5", "nice -n 1", "xargs"),
    oneOf("touch", "'touch'", "tou\\ch", "/bin/touch"),
    path,
  );
  const holds = async (inner, layers) => {
    const text = layers.reduce((nested, layer) => layer.replace("X", () => nested).replace("((", "( ("), inner);
    expect(await verdict(text)).toMatchObject({ reason: expect.stringContaining("disallowed by") });
  };
  await fc.assert(fc.asyncProperty(banned, fc.array(nests, { maxLength: 4 }), holds), seeded(200));
});

test("a ban never lets through what was stopped without it", async () => {
  const [plain, strict] = [project(), project({ disallowed: ["read(b.txt)", "write(out)"] })];
  const holds = async (text) => {
    if ((await strict.verdict(text)).allowed) expect(await plain.verdict(text)).toEqual({ allowed: true });
  };
  await fc.assert(fc.asyncProperty(command, holds), seeded(150));
});

test("any text gets a verdict", async () => {
  const { verdict } = project({ disallowed: ["read(.env)", "terminal(rm *)"] });
  const piece = oneOf(
    ..."'\"`$(){}[]<>|&;*?\\\n\0 ~=-".split(""),
    "find ",
    "xargs ",
    "-exec ",
    "cat ",
    "sed ",
    "cd ",
    "<<",
    "é",
  );
  const holds = async (text) => typeof (await verdict(text)).allowed === "boolean";
  await fc.assert(fc.asyncProperty(fc.string({ unit: piece, maxLength: 14 }), holds), seeded(600));
});
