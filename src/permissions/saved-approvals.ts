import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { JeevesError, messageOf } from "../errors.js";
import { directories } from "../settings/directories.js";
import { writePrivateFile } from "../workspace/atomic-write.js";
import { nodeCrypto } from "../workspace/crypto.js";
import type { Workspace } from "../workspace/workspace.js";
import { GRANT_KINDS, type Grant, type GrantStore } from "./approval.js";

const VERSION = 1;

export interface SavedApproval extends Grant {
  /** An ISO date and time. */
  since: string;
}

/**
 * The answers "always, in this project". They lie in Jeeves's own folder, so no repository can bring any. Each has
 * its own file, so saves never clash.
 */
export class SavedApprovals implements GrantStore {
  readonly #project: string;
  readonly #directory: string;

  constructor({ root }: Workspace, directory = join(directories().state, "approvals")) {
    this.#project = root;
    this.#directory = directory;
  }

  /** Oldest first. A record that is damaged, or from a later Jeeves, grants nothing. */
  list(): SavedApproval[] {
    const approvals = this.#names().flatMap((name) => this.#read(name) ?? []);
    return approvals.sort((a, b) => a.since.localeCompare(b.since));
  }

  add({ kind, subject, label }: Grant): void {
    const record = { version: VERSION, folder: this.#project, kind, subject, label, since: new Date().toISOString() };
    this.#change(() => writePrivateFile(join(this.#folder, nameOf(record)), `${JSON.stringify(record, null, 2)}\n`));
  }

  remove(grant: Grant): void {
    this.#change(() => rmSync(join(this.#folder, nameOf(grant)), { force: true }));
  }

  get #folder(): string {
    return join(this.#directory, digest(this.#project));
  }

  #names(): string[] {
    try {
      return readdirSync(this.#folder);
    } catch {
      return [];
    }
  }

  #read(name: string): SavedApproval | undefined {
    try {
      const { version, folder, kind, subject, label, since } = JSON.parse(
        readFileSync(join(this.#folder, name), "utf8"),
      );
      const approval = { kind, subject, label, since };
      const whole = Object.values(approval).every((field) => typeof field === "string") && GRANT_KINDS.includes(kind);
      return whole && version === VERSION && folder === this.#project && name === nameOf(approval)
        ? approval
        : undefined;
    } catch {
      return undefined;
    }
  }

  #change(write: () => void): void {
    try {
      write();
    } catch (error) {
      throw new JeevesError(`Cannot change ${this.#folder}: ${messageOf(error)}. Check that it can be written to.`);
    }
  }
}

function nameOf({ kind, subject }: Grant): string {
  return `${digest(`${kind} ${subject}`)}.json`;
}

function digest(text: string): string {
  return nodeCrypto().createHash("sha256").update(text).digest("hex").slice(0, 32);
}
