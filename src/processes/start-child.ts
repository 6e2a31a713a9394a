import type { Gate } from "../permissions/gate.js";
import { Child, type Launch } from "./child.js";

/** The folder that a program may write to, and the gate whose bans it is held to. */
export interface Confinement {
  root: string;
  gate: Gate;
}

/** Starts a program. With `sandbox`, it is confined as the model's commands are. */
export async function startChild(launch: Launch, sandbox?: Confinement): Promise<Child> {
  if (sandbox === undefined) return new Child(launch);
  const { wrap, close } = await (await import("../permissions/sandbox/sandbox.js")).openSandbox(
    sandbox.root,
    sandbox.gate,
  );
  const child = new Child({ ...launch, ...wrap(launch.program, launch.args) });
  child.ended.then(close, close);
  return child;
}
