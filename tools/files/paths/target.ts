import * as z from "zod";
import { existingPath } from "../../../src/workspace/existing-path.js";
import type { Workspace } from "../../../src/workspace/workspace.js";

export const fileName = z
  .string()
  .min(1)
  .refine((name) => !name.includes("\0"), "A path cannot contain a NUL character");

/** The file that a call names. */
export interface Target {
  /** For the model and the user. */
  name: string;
  /** Absolute, with links left as they are. */
  path: string;
  /** The same for every name of one file, and for its twin in a copy of the project. */
  key: string;
}

export function targetOf(name: string, workspace: Workspace): Target {
  const path = existingPath(workspace.resolve(name));
  return { name: portable(path, workspace), path, key: portable(workspace.realPath(path), workspace) };
}

/** A file in the project that is called `~` must not turn into the home folder when its name is resolved again. */
function portable(path: string, workspace: Workspace): string {
  return workspace.display(path).replace(/^(?=~($|\/))/, "./");
}
