import { projectFileBatches } from "../workspace/ripgrep.js";
import { isWithin, type Workspace } from "../workspace/workspace.js";
import { MAX_PROJECT_FILES } from "./limits.js";

export class TooManyFiles extends Error {
  constructor() {
    super(`the project has over ${MAX_PROJECT_FILES} files. Start in a smaller folder, or list more in .gitignore`);
  }
}

/** The project's files, many at a time. Leaves out the records in `directory`, in case they lie inside the project. */
export async function* listFiles(workspace: Workspace, directory: string): AsyncGenerator<string[]> {
  const store = workspace.realPath(directory);
  const skipped = isWithin(workspace.root, store) ? `${workspace.display(store)}/` : undefined;
  let count = 0;
  for await (const batch of projectFileBatches({ cwd: workspace.root })) {
    const names = skipped ? batch.filter((name) => !name.startsWith(skipped)) : batch;
    count += names.length;
    if (count > MAX_PROJECT_FILES) throw new TooManyFiles();
    yield names;
  }
}
