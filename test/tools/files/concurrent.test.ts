import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { scratch } from "../../support/scratch.js";
import { numbered, project } from "./support.js";

const WRITER = fileURLToPath(new URL("./writer.js", import.meta.url));
const EDITS = 20;

/** See writer.js for the roles. */
function writer(root: string, role: string, id: string) {
  const child = spawn(process.execPath, [WRITER, role, id, String(EDITS)], {
    cwd: root,
    env: { PATH: process.env.PATH, HOME: scratch() },
    stdio: ["ignore", "inherit", "inherit", "ipc"],
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const ready = once(child, "message");
  const send = async (word: string): Promise<string[]> => child.send(word) && (await once(child, "message"))[0];
  return { ready, send };
}

async function race(roles: string[], user?: string) {
  const slots = roles.flatMap((_, id) => Array.from({ length: EDITS }, (_, n) => `function f${id}_${n}() {}\n`));
  const root = scratch({ "a.js": slots.join("") });
  const agents = roles.map((role, id) => writer(root, role, String(id)));
  const editor = user ? writer(root, user, "user") : undefined;
  await Promise.all([...agents.map(({ ready }) => ready), editor?.ready]);
  await editor?.send("start");
  const reported = (await Promise.all(agents.map(({ send }) => send("start")))).flat();
  const saved = (await editor?.send("stop")) ?? [];
  const text = readFileSync(join(root, "a.js"), "utf8");
  const wrong = [...reported, ...saved].filter((mark) => text.split(mark).length !== 2);
  return { reported, saved, wrong, files: readdirSync(root) };
}

test("every edit that several processes report is in the file, once", async () => {
  const { reported, wrong, files } = await race(["edit_file", "edit_file", "edit_file", "edit_symbol", "edit_imports"]);
  expect(wrong).toEqual([]);
  expect(reported.length).toBeGreaterThanOrEqual(3 * EDITS);
  expect(files).toEqual(["a.js"]);
});

test("so is every line that another program appends meanwhile", async () => {
  const { reported, saved, wrong } = await race(["edit_file", "edit_file"], "append");
  expect(wrong).toEqual([]);
  expect(Math.min(reported.length, saved.length)).toBeGreaterThan(5);
});

test("an edit is made in the text that the user saved during its approval", async () => {
  const approve = async () => {
    writeFileSync(path("a.txt"), `theirs\n${numbered(3)}`);
    return true;
  };
  const { use, path, text } = project({ "a.txt": numbered(3) }, { permissions: { approve } });
  const result = await use("edit_file", { name: "a.txt", old_text: "line 1", new_text: "mine" });
  expect(result.text).toContain("changes are kept");
  expect(text("a.txt")).toBe("theirs\nmine\nline 2\nline 3\n");
});

test("but not if it would then change other lines than those approved", async () => {
  const approve = async () => {
    writeFileSync(path("a.txt"), "line 1 and more\n");
    return true;
  };
  const { use, path, text } = project({ "a.txt": "line 1\n" }, { permissions: { approve } });
  expect((await use("edit_file", { name: "a.txt", old_text: "line 1", new_text: "mine" })).status).toBe("failed");
  expect(text("a.txt")).toBe("line 1 and more\n");
});

test("an edit that finds the file emptied by a save waits for the text", async () => {
  const { agent, path, text } = project({ "a.txt": "line 1\n" });
  await agent.invoke("edit_file", { name: "a.txt", old_text: "line 1", new_text: "line 2" });
  writeFileSync(path("a.txt"), "");
  setTimeout(() => writeFileSync(path("a.txt"), "line 2\ntheirs\n"), 20);
  await agent.invoke("edit_file", { name: "a.txt", old_text: "line 2", new_text: "mine" });
  expect(text("a.txt")).toBe("mine\ntheirs\n");
});
