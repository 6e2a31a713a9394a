import { execFile } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { messageOf, UsageError } from "../../errors.js";
import { temporaryPath } from "../../workspace/temporary-files.js";
import { Workspace } from "../../workspace/workspace.js";
import type { Gate } from "../gate.js";
import { locateOutside } from "../paths/outside-programs.js";
import { shellQuote } from "../shell-quote.js";
import { protectedPaths } from "./protected-paths.js";
import { confinement, locateRuntime } from "./runtime.js";

const run = promisify(execFile);

/**
 * On Linux the confined program is in a session of its own, so ^C would reach only bubblewrap, whose end kills it all.
 * This bash script keeps bubblewrap out of the terminal's way, and passes the interrupt on to that session.
 */
const relayingInterrupts = (command: string): string => `
  set -m; ${command} & set +m
  trap 'read -r leader _ </proc/$!/task/$!/children; kill -INT -- "-$leader" 2>/dev/null || kill -INT $!' INT
  while kill -0 $! 2>/dev/null; do wait $!; done
  wait $!
`;

export interface Sandbox {
  /** The one writable folder besides the project. Confined programs have it as TMPDIR. */
  readonly temp: string;
  /** Call it before each `wrap`: a protected path may have come or gone since the last one. */
  refresh(gate?: Gate): Promise<void>;
  /** What to spawn in place of `program`. The directory, variables and open files pass through. */
  wrap(program: string, args: readonly string[]): { program: string; args: string[] };
  /** Removes `temp`. */
  close(): void;
}

/** Proves that a confined program runs and cannot write outside `root`, or throws a UsageError that says what to do. */
export async function requireSandbox(root: string): Promise<void> {
  (await openSandbox(root)).close();
}

/**
 * Confines writes to `root` and a private temporary folder, and enforces the bans of `gate` on the paths that exist.
 * Opening is slow and wrapping is free, so keep it.
 */
export async function openSandbox(root: string, gate?: Gate): Promise<Sandbox> {
  locateRuntime();
  const folder = realpathSync(mkdtempSync(temporaryPath(tmpdir(), "-")));
  const temp = join(folder, "tmp");
  const close = (): void => {
    process.off("exit", close);
    try {
      rmSync(folder, { recursive: true, force: true });
    } catch {
      // A command left a read-only folder. The system clears its temporary files in time.
    }
  };
  process.on("exit", close);
  try {
    mkdirSync(temp);
    const project = new Workspace(root);
    const bash = locateOutside("bash", project);
    const pin = process.platform === "linux" ? `hash -p ${shellQuote(locateOutside("bwrap", project))} bwrap;` : "";
    let [applied, launcher] = ["", ""];
    const refresh = async (current = gate): Promise<void> => {
      const { read = [], write = [] } = (await current?.bannedPaths?.()) ?? {};
      const limits = {
        allowWrite: [root, temp],
        denyWrite: [...(await protectedPaths(root)), ...write],
        denyRead: read,
      };
      if (JSON.stringify(limits) === applied) return;
      const command = await confinement(project, folder, limits);
      launcher = process.platform === "linux" ? relayingInterrupts(command) : `exec ${command}`;
      applied = JSON.stringify(limits);
    };
    const wrap: Sandbox["wrap"] = (program, args) => {
      const words = [program, ...args].map(shellQuote).join(" ");
      const confined = `unset JEEVES_CONFINED; export TMPDIR=${shellQuote(temp)}; exec ${words}`;
      return {
        program: bash,
        args: ["--norc", "-p", "-c", `export JEEVES_CONFINED="$1"; ${pin} ${launcher}`, "bash", confined],
      };
    };
    const sandbox = { temp, refresh, wrap, close };
    await refresh();
    await prove(sandbox, root);
    return sandbox;
  } catch (error) {
    close();
    if (error instanceof UsageError) throw error;
    throw new UsageError(`The sandbox does not work here: ${causeOf(error)}\n${remedy()}`);
  }
}

async function prove(sandbox: Sandbox, root: string): Promise<void> {
  const inside = join(sandbox.temp, "proof");
  const outside = join(dirname(sandbox.temp), "proof");
  const script = '(: >"$1") 2>/dev/null; : >"$2"; test -w . || { echo "the project is not writable" >&2; exit 1; }';
  const { program, args } = sandbox.wrap("/bin/sh", ["-c", script, "sh", outside, inside]);
  await run(program, args, { cwd: root });
  if (existsSync(outside)) throw new Error(`a confined program could write to ${dirname(outside)}`);
  rmSync(inside);
}

function causeOf(error: unknown): string {
  const stderr = error instanceof Error && "stderr" in error ? String(error.stderr).trim() : "";
  return /^\w*Error: (.*)/m.exec(stderr)?.[1] ?? (stderr || messageOf(error));
}

function remedy(): string {
  return process.platform === "linux"
    ? "It needs bash, bubblewrap (apt install bubblewrap) and unprivileged user namespaces. Or leave out --sandbox."
    : "It needs bash and sandbox-exec, and cannot start inside another sandbox. Or leave out --sandbox.";
}
