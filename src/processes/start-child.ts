import { Child, type Launch } from "./child.js";

/** Starts a program that runs a project's code. `sandboxed` confines its writes to `root`, as those of commands are. */
export async function startChild(launch: Launch, root: string, sandboxed: boolean): Promise<Child> {
  if (!sandboxed) return new Child(launch);
  const sandbox = await (await import("../permissions/sandbox.js")).openSandbox(root);
  const child = new Child({ ...launch, ...sandbox.wrap(launch.program, launch.args) });
  child.ended.then(sandbox.close, sandbox.close);
  return child;
}
