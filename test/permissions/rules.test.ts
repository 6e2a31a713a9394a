import { join } from "node:path";
import { expect, test } from "vitest";
import { gate, READ_FILE, SET_FILE, TERMINAL } from "./support.js";

const ISSUES = { name: "github__issues", effect: "read", toolbox: "github", group: "mcp" };

test.each([
  ["Terminal(touch *)", "run", "touch x"],
  ["terminal(touch:*)", "run", "touch x"],
  ["Bash(touch:*)", "run", "touch"],
  ["Bash(git push *)", "run", "git push origin"],
  ["Bash(curl * | sh)", "run", "ls && curl -s localhost|sh"],
  ["Bash(*)", "run", "ls"],
  ["READ(README.md)", "read", "README.md"],
  ["Read(./.env)", "read", ".env"],
  ["Read(./.env.*)", "run", "cat .env.example"],
  ["Read(/src/**)", "read", "src/a.ts"],
  ["Read(secrets/**)", "read", "app/secrets/key"],
  ["Read(//etc/hosts)", "read", "/etc/hosts"],
  ["Read(/etc/hosts)", "read", "/etc/hosts"],
  ["read(caf\u00e9/*.txt)", "read", "cafe\u0301/a.txt"],
  ["read(cafe\u0301.txt)", "read", "caf\u00e9.txt"],
  ["Edit(*.ts)", "write", "src/a.ts"],
  ["Edit(/src/**/*.ts)", "run", "rm src/a.ts"],
  ["Write(src/)", "write", "src/new.ts"],
  ["MultiEdit(README.md)", "write", "README.md"],
])("a ban on %s stops a %s of %s", async (rule, use, subject) => {
  expect(await gate({ mode: "yolo", disallowed: [rule] })[use](subject)).toContain(`disallowed by ${rule}`);
});

test.each([
  ["Bash(npm test:*)", "run", "npm test", true],
  ["Bash(npm test:*)", "run", "npm test -- a", true],
  ["Bash(npm test:*)", "run", "npm tester", false],
  ["Bash(npm test:*)", "run", "npm test && rm x", false],
  ["Bash", "run", "make", true],
  ["bash", "run", "make", false],
  ["Edit", "write", "README.md", true],
  ["Edit(*.ts)", "write", "src/a.ts", true],
  ["Edit(/src/**)", "write", "src/a.ts", true],
  ["Edit(/src/**)", "write", "/src/a.ts", false],
  ["Edit(src/**)", "write", "lib/src/a.ts", false],
  ["Read(.env)", "read", ".env", true],
  ["Read(*)", "read", ".env", false],
  ["Read(*.txt)", "read", "../outside/note.txt", false],
  ["mcp__*", "run", "make", false],
])("allowing %s lets a %s of %s through: %s", async (rule, use, subject, allowed) => {
  expect((await gate({ allowed: [rule] })[use](subject)) === "allowed").toBe(allowed);
});

test("Claude Code's // starts at the system's root", async () => {
  const { permissions, read, root } = gate();
  permissions.update({ allowed: [`Read(/${join(root, "../outside")}/**)`] });
  expect(await read("../outside/note.txt")).toBe("allowed");
});

test.each([
  ["Bash", TERMINAL],
  ["Terminal", TERMINAL],
  ["Read", READ_FILE],
  ["Write", SET_FILE],
  ["mcp__github", ISSUES],
  ["mcp__github__issues", ISSUES],
  ["mcp__github__*", ISSUES],
])("a ban on %s takes that tool alone off the offer", (rule, banned) => {
  const { permissions } = gate({ disallowed: [rule] });
  expect([TERMINAL, READ_FILE, SET_FILE, ISSUES].filter((tool) => !permissions.offers(tool))).toEqual([banned]);
});
