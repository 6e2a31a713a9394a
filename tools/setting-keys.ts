/** The keys that a built-in tool reads under `tools.NAME`, besides those that every tool has. */
export const TOOL_SETTING_KEYS = new Map<string, () => Promise<readonly string[]>>([
  ["agents", async () => ["max_depth", "max_branches", "max_steps", "concurrency"]],
  ["find_like", async () => ["model", "model_folder", "embeddings"]],
  ["lsp", async () => ["wait", "servers"]],
  ["terminal", async () => ["sandbox", "pass_env"]],
  ["web_fetch", async () => Object.keys((await import("./web/settings.js")).fetchSettings.shape)],
  ["web_search", async () => Object.keys((await import("./web/settings.js")).searchSettings.shape)],
]);

/** The keys of a server under `mcpServers`. */
export const SERVER_KEYS = [
  ...["type", "command", "args", "env", "cwd", "url", "httpUrl", "serverUrl", "headers", "oauth"],
  ...["description", "disabled", "enabled"],
];
