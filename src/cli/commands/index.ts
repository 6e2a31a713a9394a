import type { Subcommand } from "./command.js";

/** In the order of `jeeves --help`. */
export const SUBCOMMANDS: readonly Subcommand[] = [
  {
    name: "api",
    summary: "Show or change the model, key and other settings",
    load: async () => (await import("./api.js")).run,
  },
  {
    name: "demo",
    summary: "Watch a failing test get fixed; needs no key",
    load: async () => (await import("./demo.js")).run,
  },
  {
    name: "doctor",
    summary: "Check the set-up, and say how to fix what is wrong",
    load: async () => (await import("./doctor.js")).run,
  },
  { name: "search", summary: "Find code by meaning", load: async () => (await import("./search.js")).run },
  { name: "sessions", summary: "List the saved runs", load: async () => (await import("./sessions.js")).run },
  {
    name: "tools",
    summary: "List the tools, or switch them on and off",
    load: async () => (await import("./tools.js")).run,
  },
  {
    name: "mcp",
    summary: "Add, list or remove MCP servers, or log in",
    load: async () => (await import("./mcp.js")).run,
  },
  {
    name: "permissions",
    summary: "List the rules and saved approvals, or remove one",
    load: async () => (await import("./permissions.js")).run,
  },
  {
    name: "trust",
    summary: "Let this folder bring its own tools and settings",
    load: async () => (await import("./trust.js")).run,
  },
  { name: "undo", summary: "Undo the last request's changes", load: async () => (await import("./undo.js")).run },
  { name: "redo", summary: "Reverse the last undo or rewind", load: async () => (await import("./redo.js")).run },
  { name: "export", summary: "Print a saved run as Markdown", load: async () => (await import("./export.js")).run },
  {
    name: "storage",
    summary: "Show the size of saved runs and undo data, or prune them",
    load: async () => (await import("./storage.js")).run,
  },
  {
    name: "batch",
    summary: "Run many tasks, each in its own checkout",
    load: async () => (await import("./batch.js")).run,
  },
  { name: "worker", summary: "Do the tasks on a queue", load: async () => (await import("./worker.js")).run },
  {
    name: "acp",
    summary: "Serve an editor through the Agent Client Protocol",
    load: async () => (await import("./acp.js")).run,
  },
  {
    name: "completion",
    summary: "Print Tab completions for bash, zsh or fish",
    load: async () => (await import("./completion.js")).run,
  },
];
