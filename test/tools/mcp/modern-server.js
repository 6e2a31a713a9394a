// A server built with the official SDK, which refuses every protocol before 2026-07-28. Run it to serve on stdio.
import { fileURLToPath } from "node:url";
import { inputRequired, inputResponse, McpServer } from "@modelcontextprotocol/server";
import { serveStdio } from "@modelcontextprotocol/server/stdio";
import * as z from "zod";

const said = (text) => ({ content: [{ type: "text", text }] });

const FORM = {
  type: "object",
  properties: {
    seats: { type: "integer", title: "Seats", minimum: 1 },
    area: {
      type: "string",
      oneOf: [
        { const: "in", title: "Inside" },
        { const: "out", title: "Terrace" },
      ],
    },
    extras: { type: "array", items: { type: "string", enum: ["cake", "wine"] } },
    quiet: { type: "boolean", default: true },
    mail: { type: "string", format: "email" },
  },
  required: ["seats", "area"],
};

export function modernServer() {
  const server = new McpServer({ name: "modern", version: "1" });
  const asking = (name, request) =>
    server.registerTool(name, { inputSchema: z.object({}) }, (_, { mcpReq }) => {
      const { kind, action, content } = inputResponse(mcpReq.inputResponses, "answer");
      return kind === "missing"
        ? inputRequired({ inputRequests: { answer: request } })
        : said(JSON.stringify({ action, content }));
    });
  asking("book", inputRequired.elicit({ message: "Book a table", requestedSchema: FORM }));
  asking("pay", inputRequired.elicitUrl({ message: "Pay the bill", url: "https://pay.example/1" }));
  server.registerTool("double", { inputSchema: z.object({ n: z.int().meta({ "x-mcp-header": "N" }) }) }, ({ n }) => ({
    ...said("Doubled it."),
    structuredContent: { twice: n * 2 },
  }));
  server.registerTool("grow", {}, () => {
    server.registerTool("grown", {}, () => said("Here."));
    return said("Grew.");
  });
  return server;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) serveStdio(modernServer, { legacy: "reject" });
