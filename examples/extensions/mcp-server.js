// An MCP server with one tool. In your settings: "mcpServers": { "shop": { "command": "node", "args": ["mcp-server.js"] } }
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import * as z from "zod";

const server = new McpServer({ name: "shop", version: "1.0.0" });
const lines = z.array(z.object({ price: z.number(), count: z.int() }));

server.registerTool("total", { description: "Adds up an order.", inputSchema: { lines } }, ({ lines }) => {
  const total = lines.reduce((sum, { price, count }) => sum + price * count, 0);
  return { content: [{ type: "text", text: `Total: ${total}` }] };
});
await server.connect(new StdioServerTransport());
