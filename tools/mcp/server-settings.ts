// Apart from its parser, so that the library's types do not lead to the MCP client's, which an install lacks.

/** A server's entry under `mcpServers`. Its texts may hold `${VARIABLE}` and `${VARIABLE:-default}`. */
export interface ServerSettings {
  /** Default: `stdio` with a command, `http` with a URL. */
  type?: string;
  command?: string;
  args?: readonly string[];
  env?: Readonly<Record<string, string>>;
  cwd?: string;
  url?: string;
  headers?: Readonly<Record<string, string>>;
  /** A few words that tell the model what the server is for. */
  description?: string;
  /** For a server that takes only apps that were registered beforehand, or to choose the scopes. */
  oauth?: { clientId?: string; clientSecret?: string; callbackPort?: number; scopes?: string | readonly string[] };
  disabled?: boolean;
  /** `false` means what `disabled` does. */
  enabled?: boolean;
}
