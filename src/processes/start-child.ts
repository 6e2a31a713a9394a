import { Child, type Launch } from "./child.js";

/** Starts a program. With `sandbox`, its writes are confined to that folder, as those of the model's commands are. */
export async function startChild(launch: Launch, sandbox?: string): Promise<Child> {
  if (sandbox === undefined) return new Child(launch);
  const { wrap, close } = await (await import("../permissions/sandbox.js")).openSandbox(sandbox);
  const child = new Child({ ...launch, ...wrap(launch.program, launch.args) });
  child.ended.then(close, close);
  return child;
}
