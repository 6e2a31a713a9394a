import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { ToolError } from "../../../src/errors.js";
import { temporaryPath } from "../../../src/workspace/temporary-files.js";
import { type Command, Programs, within } from "../../system/programs/programs.js";
import { findProgram, pathFolders } from "../../system/programs/search-path.js";
import { say } from "../words.js";
import type { Outcome, Run } from "./run.js";

/** Read from the standard input, a script has the project first on its module path. */
export function runPython(run: Run): Promise<Outcome> {
  const { environment, workspace } = run.context;
  const venv = environment.VIRTUAL_ENV ?? workspace.resolve(".venv");
  const folders = [join(venv, "bin"), join(venv, "Scripts"), ...pathFolders(run.context)];
  const python =
    findProgram("python", folders.slice(0, 2)) ?? findProgram("python3", folders) ?? findProgram("python", folders);
  if (!python) throw new ToolError(say("no-python"));
  return runOnce([python, "-u", "-B", "-X", "utf8", "-"], run.code, run);
}

export async function runJava(run: Run, classPath: readonly string[]): Promise<Outcome> {
  const { environment, workspace } = run.context;
  const home = environment.JAVA_HOME ? [join(environment.JAVA_HOME, "bin")] : [];
  const java = findProgram("java", [...home, ...pathFolders(run.context)]);
  if (!java) throw new ToolError(say("no-java"));
  const entries = classPath.flatMap((entry) => entry.split(delimiter)).map((entry) => workspace.resolve(entry));
  const options = [
    "-Dfile.encoding=UTF-8",
    "-Dstdout.encoding=UTF-8",
    ...(entries.length > 0 ? ["-cp", entries.join(delimiter)] : []),
  ];
  const folder = await mkdtemp(temporaryPath(tmpdir(), "-java-"));
  try {
    // Newer JDKs want a file in a package to lie in that package's folders.
    const packages = /^\s*package\s+([\w.]+)\s*;/m.exec(run.code)?.[1]?.split(".") ?? [];
    await mkdir(join(folder, ...packages), { recursive: true });
    const file = join(folder, ...packages, "Main.java");
    await writeFile(file, run.code);
    return await runOnce([java, ...options, file], "", run);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function runOnce(command: Command, input: string, { seconds, print, context }: Run): Promise<Outcome> {
  return Programs.during(context, async (programs) => {
    const child = await programs.start(command, { merged: true });
    child.process.stdin?.end(input);
    child.process.stdout?.on("data", print);
    child.process.stderr?.on("data", print);
    return { exitCode: await within(seconds, context.signal, child.ended).finally(() => child.stop()) };
  });
}
