import { symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { Permissions } from "../../src/permissions/decisions/permissions.js";
import { Workspace } from "../../src/workspace/workspace.js";
import { scratch } from "../support/scratch.js";

export const TERMINAL = { name: "terminal", effect: "execute", group: "terminal" };
export const READ_FILE = { name: "read_file", effect: "read", group: "files" };
export const SET_FILE = { name: "set_file", effect: "write", group: "files" };

const FILES = [
  "README.md",
  "src/a.ts",
  "src/b.ts",
  ".env",
  ".env.example",
  "certs/site.pem",
  ".git/config",
  ".git/HEAD",
];

/** A gate over a project that has secrets, links, and a neighbour. It only judges: nothing is run. */
export function gate(options = {}, files = {}) {
  const names = [
    ...FILES.map((name) => `project/${name}`),
    "outside/note.txt",
    "outside/deep/more.txt",
    "outside/.env",
  ];
  const root = join(scratch({ ...Object.fromEntries(names.map((name) => [name, ""])), ...files }), "project");
  const links = { door: "../outside/deep", innocent: ".env", dangling: "../outside/new.txt", meta: ".git" };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(root, name));
  const permissions = new Permissions(options, new Workspace(root));
  /** "allowed", or the refusal. */
  const judge = async (tool, ...accesses) =>
    (await permissions.authorize(tool, accesses, new AbortController().signal)).reason ?? "allowed";
  return {
    root,
    permissions,
    judge,
    run: (command, cwd = ".") => judge(TERMINAL, { kind: "command", command, cwd: resolve(root, cwd) }),
    read: (name) => judge(READ_FILE, { kind: "read", path: resolve(root, name) }),
    write: (name) => judge(SET_FILE, { kind: "write", path: resolve(root, name) }),
  };
}

/** A gate whose user gives `answer` once, and says no from then on. */
export function answering(answer, options = {}) {
  const asked = [];
  return { asked, ...gate({ ...options, approve: (request) => (asked.push(request) === 1 ? answer : false) }) };
}

/** The lines of a table. `⏎` stands for a newline, `´` for a backtick and `＄` for a dollar before a brace. */
export function rows(strings) {
  const lines = strings.raw[0].trim().split("\n");
  return lines.map((line) => line.trim().replaceAll("⏎", "\n").replaceAll("´", "`").replaceAll("＄", "$"));
}
