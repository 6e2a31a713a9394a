import { execFile } from "node:child_process";
import { mkdtempSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { UsageError } from "../../errors.js";
import type { Workspace } from "../../workspace/workspace.js";
import { locateOutside, pathOutside } from "../paths/outside-programs.js";

const RUNTIME = "@anthropic-ai/sandbox-runtime";
/** Each is a mount, and all of them must fit on one command line. */
const MAX_PATHS = 400;

/**
 * The runtime keeps global state, and plants placeholder files in its process's working directory. Asked from a
 * process of its own, in an empty folder, it leaves the project clean. It would look for bash by running `which`,
 * which a system may lack, so that is answered for it.
 */
const ASK_RUNTIME = `
  import processes from "node:child_process";
  import { syncBuiltinESMExports } from "node:module";
  const [url, bash, config] = process.argv.slice(1);
  const { spawnSync } = processes;
  processes.spawnSync = (program, args, options) =>
    program === "which" && args[0] === "bash" ? { status: 0, stdout: bash } : spawnSync(program, args, options);
  syncBuiltinESMExports();
  const { SandboxManager } = await import(url);
  process.stdout.write(await SandboxManager.wrapWithSandbox('eval "$JEEVES_CONFINED"', "bash", JSON.parse(config)));
`;

export interface FileLimits {
  allowWrite: string[];
  denyWrite: string[];
  denyRead: string[];
}

export function locateRuntime(): string {
  if (process.platform === "win32") throw new UsageError("--sandbox needs Linux or macOS. On Windows, use WSL 2.");
  try {
    return pathToFileURL(createRequire(import.meta.url).resolve(RUNTIME)).href;
  } catch {
    throw new UsageError(`--sandbox needs a package. Install it beside Jeeves: npm install --global ${RUNTIME}`);
  }
}

/** The shell command that runs the text of JEEVES_CONFINED under confinement. `folder` is private and not writable there. */
export async function confinement(project: Workspace, folder: string, limits: FileLimits): Promise<string> {
  const count = limits.denyRead.length + limits.denyWrite.length;
  if (count > MAX_PATHS) {
    throw new UsageError(
      `The sandbox can protect ${MAX_PATHS} paths, and the bans cover ${count}. Ban whole folders, or leave out --sandbox.`,
    );
  }
  const literal = (paths: readonly string[]): string[] => paths.map((path) => withoutGlobs(path, folder));
  const filesystem = { ...limits, denyWrite: literal(limits.denyWrite), denyRead: literal(limits.denyRead) };
  const given = [locateRuntime(), locateOutside("bash", project), JSON.stringify({ filesystem, allowPty: true })];
  const env = { ...process.env, PATH: pathOutside(project).join(delimiter) };
  const args = ["--input-type=module", "--eval", ASK_RUNTIME, ...given];
  return (await promisify(execFile)(process.execPath, args, { cwd: folder, env })).stdout;
}

/** The runtime takes `app/[id]` for a glob. On Linux it follows a link to it, and on macOS a wider glob will do. */
function withoutGlobs(path: string, folder: string): string {
  if (!/[*?[\]]/.test(path)) return path;
  if (process.platform !== "linux") return path.replace(/[*[\]]/g, "?");
  const link = join(mkdtempSync(join(folder, "link-")), "path");
  symlinkSync(path, link);
  return link;
}
