import { appendFileSync, lstatSync, mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { hostname, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { isAlive } from "./is-alive.js";

/** A shared disk can hold the files of other machines, whose process ids mean nothing here. */
const MACHINE = [...hostname()].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 36 ** 4, 0).toString(36);
/** The random part tells threads apart. */
const PREFIX = `.jeeves-${process.pid}-${MACHINE}-${Math.random().toString(36).slice(2, 10)}`;
const NAME = /^\.jeeves-(\d+)-([a-z\d]+)-[a-z\d]+/;

const folders = new Set<string>();
let count = 0;

/**
 * A new name for a temporary file or folder. The caller removes it. If the process is killed first, the next start
 * does: a journal lists the folders that were used.
 */
export function temporaryPath(folder: string, suffix = ".tmp"): string {
  if (!folders.has(folder)) record(folder);
  return join(folder, `${PREFIX}-${++count}${suffix}`);
}

/** Removes the temporary files of processes that were killed. */
export function removeLeftovers(): void {
  attempt(() => {
    const journals = journalFolder();
    for (const name of readdirSync(journals).filter(isLeftover)) {
      attempt(() => clear(name, readFileSync(join(journals, name), "utf8").split("\0").filter(Boolean)));
    }
  });
}

/** Whether this is the name of a temporary file whose process has ended. */
export function isLeftover(name: string): boolean {
  const [, pid, machine] = NAME.exec(name) ?? [];
  return machine === MACHINE && !isAlive(Number(pid));
}

function record(folder: string): void {
  if (folders.size === 0) {
    removeLeftovers();
    process.once("exit", () => attempt(() => clear(PREFIX, folders)));
  }
  folders.add(folder);
  attempt(() => mkdirSync(journalPath(), 0o700));
  attempt(() => appendFileSync(join(journalFolder(), PREFIX), `${resolve(folder)}\0`, { mode: 0o600 }));
}

/** A journal is named by the prefix of its process's files. */
function clear(prefix: string, used: Iterable<string>): void {
  for (const folder of used) {
    attempt(() => {
      const names = readdirSync(folder).filter((name) => name.startsWith(`${prefix}-`));
      for (const name of names) rmSync(join(folder, name), { recursive: true, force: true });
    });
  }
  rmSync(join(journalFolder(), prefix));
  rmdirSync(journalFolder());
}

function journalFolder(): string {
  const stats = lstatSync(journalPath());
  if (!stats.isDirectory() || stats.uid !== (process.getuid?.() ?? stats.uid)) throw new Error("Not this user's");
  return journalPath();
}

function journalPath(): string {
  return join(tmpdir(), `jeeves-journals-${process.getuid?.() ?? "user"}`);
}

/** Tidying up must never make the work itself fail. */
function attempt(action: () => void): void {
  try {
    action();
  } catch {}
}
