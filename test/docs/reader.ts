import { execFile } from "node:child_process";
import { chmodSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { onTestFinished } from "vitest";
import { call } from "../support/agent.js";
import { cli, JEEVES } from "../support/cli.js";
import { modelServer } from "../support/model-server.js";

const PROJECT = {
  ".gitignore": "node_modules\n*.log\n",
  "README.md": "# Shop\n",
  "package.json": '{ "type": "module", "scripts": { "test": "node src/cart.js > tested.log" } }\n',
  "src/cart.js": "export function total(prices) {\n  return prices.reduce((sum, price) => sum - price, 0);\n}\n",
  "mcp-server.js": `import ${JSON.stringify(resolve("examples/extensions/mcp-server.js"))};\n`,
};

/** What the model does for each of the manual's tasks, once. It answers any other with "Done." */
const WORK: [RegExp, string][] = [
  [/Add a discount/, call("set_file", { name: "src/discount.js", content: "export const discount = 0.1;\n" })],
  [/Fix the failing test/, call("edit_file", { name: "src/cart.js", old_text: "sum -", new_text: "sum +" })],
  [/Write a haiku/, call("set_file", { name: "haiku.txt", content: "Noon light\n" })],
  [/List the bugs/, '{"bugs": ["src/cart.js:2 subtracts"]}'],
];

/** Someone who follows the manual: a small git project, `jeeves` on the PATH, and a model on loopback. */
export async function reader() {
  const left = new Map(WORK);
  const server = await modelServer(({ prompt }) => {
    const [task, reply = "Done."] = [...left].find(([task]) => task.test(prompt)) ?? [];
    left.delete(task);
    return reply;
  });
  onTestFinished(() => server.close());
  const jeeves = cli({
    files: PROJECT,
    env: {
      ANTHROPIC_API_KEY: "dummy",
      ANTHROPIC_BASE_URL: server.origin,
      // Whatever address a sample names, its request goes no further than the model's server.
      HTTPS_PROXY: server.origin,
      HF_HUB_OFFLINE: "1",
      npm_config_update_notifier: "false",
    },
  });
  const { cwd, home, env } = jeeves;
  const write = (path: string, text: string) => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  };
  write(join(home, "bin/jeeves"), `#!/bin/sh\nexec "${process.execPath}" "${JEEVES}" "$@"\n`);
  chmodSync(join(home, "bin/jeeves"), 0o755);
  write(join(home, ".claude.json"), '{ "mcpServers": { "shop": { "command": "node", "args": ["mcp-server.js"] } } }');
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(resolve("."), join(cwd, "node_modules/jeevescli"));
  for (const name of ["zod", "@anthropic-ai"])
    symlinkSync(resolve("node_modules", name), join(cwd, "node_modules", name));

  /** Runs a script with nothing on stdin, and rejects at its first failing command. */
  async function shell(script: string) {
    const options = { cwd, env: { ...env, PATH: [join(home, "bin"), env.PATH].join(delimiter) } };
    return (await promisify(execFile)("bash", ["-ec", `set -o pipefail; exec </dev/null\n${script}`], options)).stdout;
  }

  await shell("git init -q; git add .; git -c user.name=Reader -c user.email=reader@example.com commit -qm Start");
  return { ...jeeves, server, shell, write };
}
