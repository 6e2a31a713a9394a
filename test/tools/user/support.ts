import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { eventsIn, served } from "../../cli/support.js";

/** A module with one tool, which answers with `result`. */
export const toolSource = (name: string, result = `"${name} ran"`, before = "") => `
import { defineTool } from "jeevescli";
${before}
export default defineTool({ name: "${name}", description: "Does ${name}.", effect: "none", execute: () => ${result} });`;

/** The built command with `own` in its config folder. `calls` runs a task and gives each call's result. */
export async function extended(own: Record<string, string>, replies = [], options: Parameters<typeof served>[1] = {}) {
  const jeeves = await served([...replies, "Done."], options);
  const folder = dirname(jeeves.configPath);
  const keep = (name: string, text: string | Buffer) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  };
  for (const [name, text] of Object.entries(own)) keep(name, text);
  return {
    ...jeeves,
    folder,
    keep,
    async calls(...args: string[]) {
      const { stdout, stderr, code } = await jeeves.run(["--json", "go", ...args]);
      if (code !== 0) throw new Error(`Exit ${code}: ${stderr}`);
      return eventsIn(stdout).filter(({ type }) => type === "call_end");
    },
    listed: async (...args: string[]) => JSON.parse((await jeeves.run(["tools", "--json", ...args])).stdout),
  };
}
