import { resolve } from "node:path";
import { expect, test } from "vitest";
import { served } from "../../cli/support.js";
import { edit, install } from "./support.js";

const files = {
  "tsconfig.json": "{}",
  "math.ts": "export const total = (a: number) => a;\n",
  "cart.ts": 'import { total } from "./math";\ntotal(1);\n',
};
const replies = [edit("math.ts", "a: number", "a: number, tax: number"), "Done."];

test.each([
  [true, {}, [], true],
  [false, {}, [], false],
  [true, { enabled: false }, [], false],
  [true, {}, ["--disallow", "lsp"], false],
])("in a folder that is trusted (%s), with %j and %j, the server is used: %s", async (trusted, lsp, flags, used) => {
  const jeeves = await served(replies, { files, config: { mode: "auto-edit", tools: { lsp: { wait: 50, ...lsp } } } });
  install(jeeves.cwd, "tsc", resolve("node_modules/typescript/bin/tsc"));
  if (trusted) await jeeves.run(["trust"]);
  expect((await jeeves.run(["-p", "task", ...flags])).code).toBe(0);
  const [first, second] = jeeves.server.requests;
  expect(JSON.stringify(first.body).includes("lsp (")).toBe(used);
  expect(second.prompt.includes("cart.ts:2: Expected 2 arguments")).toBe(used);
});
