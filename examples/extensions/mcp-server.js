// An MCP server with one tool. In your settings: "mcpServers": { "shop": { "command": "node", "args": ["mcp-server.js"] } }
import { McpServer } from "@modelcontextprotocol/server";
import { serveStdio } from "@modelcontextprotocol/server/stdio";
import * as z from "zod";

const inputSchema = z.object({ lines: z.array(z.object({ price: z.number(), count: z.int() })) });

serveStdio(() => {
  const server = new McpServer({ name: "shop", version: "1.0.0" });
  server.registerTool("total", { description: "Adds up an order.", inputSchema }, ({ lines }) => {
    const total = lines.reduce((sum, { price, count }) => sum + price * count, 0);
    return { content: [{ type: "text", text: `Total: ${total}` }] };
  });
  return server;
});
