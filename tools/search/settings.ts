import * as z from "zod";
import { UsageError } from "../../src/errors.js";
import type { Workspace } from "../../src/workspace/workspace.js";
import type { ModelOptions } from "./model/model-source.js";

const schema = z.object({
  model: z.string({ error: "text" }).nullish(),
  model_folder: z.string({ error: "text" }).nullish(),
  embeddings: z.boolean({ error: "true or false" }).nullish(),
});

/** Reads the settings under `tools.find_like`. Null and "" mean unset. */
export function modelOptions(settings: unknown, workspace: Workspace): ModelOptions {
  const { data, error } = schema.safeParse(settings ?? {});
  const [issue] = error?.issues ?? [];
  if (!data) throw new UsageError(`tools.find_like.${issue?.path.join(".")} must be ${issue?.message}.`);
  return {
    model: data.model || undefined,
    modelFolder: data.model_folder ? workspace.resolve(data.model_folder) : undefined,
    embeddings: data.embeddings ?? undefined,
  };
}
