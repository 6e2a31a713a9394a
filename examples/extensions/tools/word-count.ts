import { readFile } from "node:fs/promises";
import { defineTool } from "jeevescli";
import * as z from "zod";

export default defineTool({
  name: "word_count",
  description: "Counts the words in a file.",
  effect: "read",
  parameters: z.object({ name: z.string() }),
  access: ({ name }, { workspace }) => [{ kind: "read", path: workspace.resolve(name) }],
  async execute({ name }, { workspace }) {
    const text = await readFile(workspace.resolve(name), "utf8");
    return `${text.match(/\S+/g)?.length ?? 0} words`;
  },
});
