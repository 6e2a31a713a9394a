import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { UsageError } from "../../errors.js";
import { temporaryPath } from "../../workspace/temporary-files.js";

const WINDOWS = process.platform === "win32";
/** What a shell gives for a command that it cannot find. */
const NOT_FOUND = 127;

/** Opens `text` in the user's editor, which has the terminal meanwhile, and gives what they saved. */
export async function editExternally(text: string): Promise<string> {
  const editor = process.env.VISUAL || process.env.EDITOR || (WINDOWS ? "notepad" : "vi");
  const folder = await mkdtemp(temporaryPath(tmpdir(), "-"));
  const path = join(folder, "message.md");
  try {
    await writeFile(path, text);
    const code = await ignoringInterrupts(() => run(editor, path, folder));
    if (code === NOT_FOUND) throw new UsageError(`Could not start ${editor}. Set EDITOR to your editor's command.`);
    if (code !== 0) throw new UsageError(`${editor} ended with an error, so the draft is as it was.`);
    return (await readFile(path, "utf8")).replace(/^\uFEFF/, "").trimEnd();
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** As for git, the variable is a shell command, such as `code --wait`. Windows would look in the project for it first. */
async function run(editor: string, path: string, folder: string): Promise<number | null> {
  const child = WINDOWS
    ? spawn(`${editor} "${path}"`, { stdio: "inherit", shell: true, cwd: folder })
    : spawn("/bin/sh", ["-c", `${editor} "$1"`, "sh", path], { stdio: "inherit" });
  const [code] = await once(child, "exit");
  return code;
}

/** Ctrl+C is meant for the editor, but the terminal sends it to both. */
async function ignoringInterrupts<Result>(work: () => Promise<Result>): Promise<Result> {
  const listeners = process.listeners("SIGINT");
  const ignore = () => {};
  process.on("SIGINT", ignore);
  for (const listener of listeners) process.off("SIGINT", listener);
  try {
    return await work();
  } finally {
    for (const listener of listeners) process.on("SIGINT", listener);
    process.off("SIGINT", ignore);
  }
}
