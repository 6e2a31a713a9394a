// A small MCP server on stdio that misbehaves on request. It adds its process ids to `pids` in its folder.
import { spawn } from "node:child_process";
import { appendFileSync } from "node:fs";
import { createInterface } from "node:readline";

const mode = process.argv[2];
const object = (properties = {}, required = []) => ({ type: "object", properties, required });
const [text, number] = [{ type: "string" }, { type: "number" }];
const line = object({ sku: text, count: { type: "integer" }, gift: { type: "boolean" } }, ["sku"]);
const customer = object({ name: text, address: object({ zip: text, floor: number }) });
const order = object({ customer, lines: { type: "array", items: { $ref: "#/$defs/line" } } }, ["customer"]);
const tool = (name, inputSchema = object(), rest = {}) => ({
  name,
  description: `Does ${name}.`,
  inputSchema,
  ...rest,
});
const tools = [
  tool("order", { ...order, $defs: { line } }),
  tool("look", object(), { annotations: { readOnlyHint: true } }),
  tool("query", object({ $filter: text })),
  ...["pid", "env", "die", "hang", "freeze", "grow", "fail", "flood", "a.b", "a/b", "a_b"].map((name) => tool(name)),
];
if (mode === "odd") {
  tools.unshift(
    tool("untyped", {}, { description: null, outputSchema: { $ref: "#/nowhere" } }),
    tool("loose", { type: ["object", "null"], properties: { any: true }, required: true }, { annotations: [] }),
    { name: "bare" },
    { description: "Has no name." },
  );
}

const send = (message) => process.stdout.write(`${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`);
const said = (text) => ({ content: [{ type: "text", text }] });
const calls = {
  pid: () => said(String(process.pid)),
  env: () => said(JSON.stringify({ env: process.env, args: process.argv.slice(2) })),
  die: () => void process.stderr.write("out of cheese\n", () => process.exit(1)),
  hang: () => undefined,
  freeze: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0),
  fail: () => ({ ...said("No such order."), isError: true }),
  flood: () => said("x".repeat(11 * 2 ** 20)),
  grow() {
    tools.splice(1, 1, tool("grown"));
    send({ method: "notifications/tools/list_changed" });
    return said("Grew.");
  },
};
const methods = {
  initialize: ({ protocolVersion }) => ({
    protocolVersion,
    capabilities: { tools: { listChanged: true } },
    serverInfo: { name: "shop", version: "1" },
  }),
  ping: () => ({}),
  "notifications/cancelled": () => appendFileSync("cancelled", ""),
  "tools/call": ({ name, arguments: args }) => (calls[name] ?? (() => said(JSON.stringify({ name, args }))))(),
  "tools/list"({ cursor = "0" } = {}) {
    const next = Number(cursor) + 4;
    const last = mode === "circular" ? "4" : undefined;
    return { tools: tools.slice(Number(cursor), next), nextCursor: next < tools.length ? String(next) : last };
  },
};

const pids = [process.pid];
if (mode === "stubborn") {
  process.on("SIGTERM", () => {});
  setInterval(() => {}, 1000);
  pids.push(spawn("sh", ["-c", "trap '' TERM; exec sleep 600"], { stdio: "ignore" }).pid);
}
appendFileSync("pids", `${pids.join("\n")}\n`);
console.log("Listening, and logging to the wrong stream.");
createInterface({ input: process.stdin }).on("line", (line) => {
  const { id, method, params } = JSON.parse(line);
  const result = mode === "mute" ? undefined : methods[method]?.(params);
  if (result) send({ id, result });
});
