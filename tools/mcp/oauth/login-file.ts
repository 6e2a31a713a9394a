import { createHash } from "node:crypto";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { OAuthClientInformationMixed, OAuthDiscoveryState, OAuthTokens } from "@modelcontextprotocol/client";
import { isRecord, parseJson } from "../../../src/protocol/call.js";
import { writePrivateFile } from "../../../src/workspace/atomic-write.js";

const VERSION = 1;
const LOCK = { realpath: false, stale: 10_000, retries: { retries: 100, minTimeout: 20, maxTimeout: 200 } };

export interface Login {
  client: OAuthClientInformationMixed;
  tokens: OAuthTokens;
  /** Who issued the tokens. A refresh token goes nowhere else. */
  discovery: OAuthDiscoveryState;
  /** A scope that the server has asked for since, for the next login to request. */
  wantedScope?: string;
}

/**
 * The OAuth login for one server, readable by the user alone. It belongs to the address and not to the name, so a
 * project cannot get a token by giving its own server the name of the user's.
 */
export class LoginFile {
  readonly path: string;

  constructor(
    state: string,
    private readonly url: URL,
  ) {
    this.path = join(state, "mcp-logins", `${createHash("sha256").update(url.href).digest("hex").slice(0, 32)}.json`);
  }

  /** A file that is damaged, or from a later Jeeves, counts as no login. */
  read(): Login | undefined {
    const stored = existsSync(this.path) ? parseJson(readFileSync(this.path, "utf8")) : undefined;
    if (!isRecord(stored) || stored.version !== VERSION || stored.url !== this.url.href) return undefined;
    return [stored.client, stored.tokens, stored.discovery].every(isRecord) ? (stored as unknown as Login) : undefined;
  }

  write(login: Login): void {
    writePrivateFile(this.path, `${JSON.stringify({ version: VERSION, url: this.url.href, ...login }, null, 2)}\n`);
  }

  /** Changes a login that exists, one process at a time: a refresh token may be good for a single use. */
  async update(change: (login: Login) => Login | Promise<Login>): Promise<void> {
    if (!this.read()) return;
    const { default: lockfile } = await import("proper-lockfile");
    const release = await lockfile.lock(this.path, LOCK);
    try {
      const login = this.read();
      if (login) this.write(await change(login));
    } finally {
      await release();
    }
  }

  /** Whether there was a login to remove. */
  remove(): boolean {
    const existed = existsSync(this.path);
    rmSync(this.path, { force: true });
    return existed;
  }
}
