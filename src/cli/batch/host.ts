import { randomUUID } from "node:crypto";
import { builtInTools } from "../../../tools/index.js";
import { Jeeves } from "../../agent/jeeves.js";
import { Checkouts } from "../../batches/checkouts.js";
import type { Host } from "../../batches/host.js";
import { paced } from "../../batches/pace.js";
import { capped } from "../../batches/terms.js";
import { unaimed } from "../../checkouts/git.js";
import { Hooks } from "../../hooks/hooks.js";
import { readInstructions } from "../../instructions/read-instructions.js";
import { modelFromSettings } from "../../models/create-model.js";
import { toPolicy } from "../../permissions/rules/policy.js";
import { requireSandbox } from "../../permissions/sandbox/sandbox.js";
import { directories } from "../../settings/directories.js";
import type { Settings } from "../../settings/settings.js";
import { Workspace } from "../../workspace/workspace.js";
import { agentOptions, permissionOptions } from "../agent-options.js";
import { requireModel } from "../models/ready.js";
import { openExtensions } from "../setup/extensions.js";
import { type BatchFlags, hostSettings } from "./flags.js";

/** Lends out this machine, with the user's model and tools, once its settings are known to be usable. */
export async function withHost(
  settings: Settings,
  flags: BatchFlags,
  warn: (text: string) => void,
  work: (host: Host) => Promise<void>,
): Promise<void> {
  await requireModel(settings, { notify: warn });
  const own = hostSettings(settings, flags);
  const model = modelFromSettings(own, process.env);
  toPolicy(permissionOptions(own));
  const environment = unaimed(agentOptions(own).environment);
  const { cache, config } = directories();
  const checkouts = new Checkouts(cache, environment);
  try {
    if (own.sandbox) await requireSandbox(checkouts.folder);
    // Nobody has trusted a checkout, so extensions are opened in a folder that brings none of its own.
    const workspace = new Workspace(checkouts.folder);
    const { entries, hooks: found } = await openExtensions({ settings, workspace, notify: (_, text) => warn(text) });
    await work({
      checkouts,
      concurrency: flags.concurrency,
      async createAgent(placement, turnstile, terms) {
        const values = terms ? capped(own, terms) : own;
        const hooks = new Hooks({
          hooks: () => found,
          mode: () => values.mode,
          id: randomUUID(),
          projectRoot: () => placement.cwd,
        });
        return new Jeeves({
          ...agentOptions(values),
          ...placement,
          environment,
          interceptors: [hooks.interceptor],
          middleware: [hooks.middleware, ...placement.middleware],
          reviewers: [hooks.reviewer],
          client: paced(model, turnstile, values.rpm),
          tools: [...builtInTools, ...entries],
          permissions: permissionOptions(values),
          instructions: await readInstructions({ cwd: placement.cwd, config, warn }),
        });
      },
    });
  } finally {
    checkouts.close();
  }
}
