import { execFile } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { delimiter, dirname, isAbsolute, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { messageOf, UsageError } from "../errors.js";
import { temporaryPath } from "../workspace/temporary-files.js";
import { Workspace } from "../workspace/workspace.js";
import { shellQuote } from "./shell-quote.js";

const run = promisify(execFile);
const RUNTIME = "@anthropic-ai/sandbox-runtime";

/** What is written here would later run outside the sandbox. */
const PROTECTED = [".git/hooks", ".git/config", ".jeeves", ".claude", ".mcp.json", ".vscode", ".idea"];

/**
 * The runtime keeps global state, and plants placeholder files in its process's working directory. Asked from a
 * process of its own, in an empty folder, it leaves the project clean.
 */
const ASK_RUNTIME = `
  const [url, config] = process.argv.slice(1);
  const { SandboxManager } = await import(url);
  process.stdout.write(await SandboxManager.wrapWithSandbox('eval "$JEEVES_CONFINED"', "bash", JSON.parse(config)));
`;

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
  refresh(): Promise<void>;
  /** What to spawn in place of `program`. The directory, variables and open files pass through. */
  wrap(program: string, args: readonly string[]): { program: string; args: string[] };
  /** Removes `temp`. */
  close(): void;
}

/** Proves that a confined program runs and cannot write outside `root`, or throws a UsageError with the mend. */
export async function requireSandbox(root: string): Promise<void> {
  (await openSandbox(root)).close();
}

/** Confines writes to `root` and a private temporary folder. Opening is slow and wrapping is free, so keep it. */
export async function openSandbox(root: string): Promise<Sandbox> {
  const runtime = locateRuntime();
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
    const folders = pathOutside(root);
    const bash = locate("bash", folders);
    const pin = process.platform === "linux" ? `hash -p ${shellQuote(locate("bwrap", folders))} bwrap;` : "";
    let [denied, launcher] = ["", ""];
    const refresh = async (): Promise<void> => {
      // The runtime would put a placeholder in the project for a path that is missing.
      const paths = PROTECTED.map((name) => join(root, name)).filter((path) => existsSync(path));
      if (launcher && paths.join() === denied) return;
      const command = await confinement(runtime, root, temp, paths);
      launcher = process.platform === "linux" ? relayingInterrupts(command) : `exec ${command}`;
      denied = paths.join();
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
    throw new UsageError(`The sandbox does not work here: ${causeOf(error)}\n${mend()}`);
  }
}

function locateRuntime(): string {
  if (process.platform === "win32") throw new UsageError("--sandbox needs Linux or macOS. On Windows, use WSL 2.");
  try {
    return pathToFileURL(createRequire(import.meta.url).resolve(RUNTIME)).href;
  } catch {
    throw new UsageError(`--sandbox needs a package. Install it beside Jeeves: npm install --global ${RUNTIME}`);
  }
}

/** What sets up the sandbox runs unconfined, so it must not come from the project, as with `node_modules/.bin`. */
function pathOutside(root: string): string[] {
  const project = new Workspace(root);
  return (process.env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder) && !project.contains(folder));
}

function locate(program: string, folders: readonly string[]): string {
  const path = folders.map((folder) => join(folder, program)).find((path) => existsSync(path));
  if (!path) throw new Error(`${program} is not on the PATH, outside the project`);
  return path;
}

/** The shell command that runs the text of JEEVES_CONFINED under confinement. */
async function confinement(runtime: string, root: string, temp: string, denyWrite: string[]): Promise<string> {
  const config = { filesystem: { allowWrite: [root, temp], denyWrite, denyRead: [] }, allowPty: true };
  const args = ["--input-type=module", "--eval", ASK_RUNTIME, runtime, JSON.stringify(config)];
  const env = { ...process.env, PATH: pathOutside(root).join(delimiter) };
  return (await run(process.execPath, args, { cwd: dirname(temp), env })).stdout;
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

function mend(): string {
  return process.platform === "linux"
    ? "It needs bash, bubblewrap (apt install bubblewrap) and unprivileged user namespaces. Or leave out --sandbox."
    : "It needs bash and sandbox-exec, and cannot start inside another sandbox. Or leave out --sandbox.";
}
