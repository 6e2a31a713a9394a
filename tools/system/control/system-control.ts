import * as z from "zod";
import { messageOf, ToolError } from "../../../src/errors.js";
import type { Access } from "../../../src/permissions/gate.js";
import { oneLine } from "../../../src/text/shorten.js";
import { Tool, type ToolContext } from "../../../src/toolkit/tool.js";
import { type Command, Programs } from "../programs/programs.js";
import { say } from "../words.js";
import { type Backend, CONTROLS, RESOURCES, type Resource } from "./controls.js";

const parameters = z.object({ resource: z.enum(RESOURCES), value: z.coerce.string().optional() });
type Arguments = z.infer<typeof parameters>;

export class SystemControlTool extends Tool<Arguments> {
  readonly stopToken = "</system_control>";
  override readonly parameters = parameters;

  get systemDescription(): string {
    return say("system_control", { resources: RESOURCES.map((name) => `${name}: ${valuesOf(name)}`).join("; ") });
  }

  override access({ resource, value }: Arguments, context: ToolContext): Access[] {
    if (!value) return [];
    const command = change(resource, value, new Programs(context));
    return [{ kind: "action", description: `set ${resource} to ${value}`, detail: command.join(" ") }];
  }

  execute({ resource, value }: Arguments, context: ToolContext): Promise<string> {
    return Programs.during(context, async (programs) => {
      const backend = backendOf(resource, programs);
      if (value) await programs.read(change(resource, value, programs));
      const state = await stateOf(backend, programs).catch((error: unknown) => {
        // The change was made, so it must not be reported as failed.
        if (value && error instanceof ToolError) return say("state-unknown", { reason: messageOf(error) });
        throw error;
      });
      return say(value ? "state-changed" : "state", { resource, state, program: backend.program });
    });
  }
}

function backendOf(resource: Resource, programs: Programs): Backend {
  const { backends } = CONTROLS[resource];
  const backend = backends.find(({ program }) => programs.find(program));
  if (backend) return backend;
  throw new ToolError(say("no-backend", { resource, programs: backends.map(({ program }) => program).join(", ") }));
}

function change(resource: Resource, written: string, programs: Programs): Command {
  const { words, takesPercent } = CONTROLS[resource];
  const percent = takesPercent ? /^(100|[1-9]?\d) ?%?$/.exec(written)?.[1] : undefined;
  const value = percent ?? words.find((word) => word === written.toLowerCase());
  if (!value)
    throw new ToolError(say("bad-value", { resource, value: oneLine(written, 40), values: valuesOf(resource) }));
  const backend = backendOf(resource, programs);
  return [backend.program, ...backend.set(value)];
}

async function stateOf({ program, get, state }: Backend, programs: Programs): Promise<string> {
  const output = (await Promise.all(get.map((args) => programs.read([program, ...args])))).join("\n");
  const found = state(output);
  if (!found) throw new ToolError(say("no-device", { program, output: oneLine(output, 200) }));
  return oneLine(found, 100);
}

function valuesOf(resource: Resource): string {
  const { words, takesPercent } = CONTROLS[resource];
  return [...(takesPercent ? ["0-100"] : []), ...words].join("|");
}
