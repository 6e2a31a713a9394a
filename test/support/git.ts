import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { scratch } from "./scratch.js";

export function git(cwd: string, ...args: string[]): string {
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "protocol.file.allow=always"];
  const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: devNull, GIT_OPTIONAL_LOCKS: "0" };
  return execFileSync("git", [...identity, ...args], { cwd, env, encoding: "utf8", stdio: "pipe" }).trimEnd();
}

/** A scratch repository with `files` in its first commit, on main. */
export function repository(files: Record<string, string | Uint8Array>): string {
  const root = scratch(files);
  git(root, "init", "-q", "-b", "main");
  git(root, "add", "-Af");
  git(root, "commit", "-qm", "First", "--allow-empty");
  return root;
}

/** A digest of every file under `.git`. */
export function gitState(root: string): Record<string, string> {
  const folder = join(root, ".git");
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  const digest = (name: string) =>
    createHash("md5")
      .update(readFileSync(join(folder, name)))
      .digest("hex");
  return Object.fromEntries(names.map((name) => [name, statSync(join(folder, name)).isFile() ? digest(name) : ""]));
}
