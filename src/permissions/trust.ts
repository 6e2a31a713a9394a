import { createHash } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { JeevesError, messageOf } from "../errors.js";
import { isRecord, parseJson } from "../protocol/call.js";
import { directories } from "../settings/directories.js";
import { writePrivateFile } from "../workspace/atomic-write.js";
import { diskProblem } from "../workspace/disk-problem.js";
import { foldersInRepository, Workspace } from "../workspace/workspace.js";

const VERSION = 1;

/** The trusted folders among the workspace's own and those above it in its repository, innermost first. */
export function trustedFolders({ root }: Workspace): string[] {
  return foldersInRepository(root).filter((folder) => new Trust(new Workspace(folder)).granted);
}

/**
 * Whether the user lets one folder bring its own tools, skills, servers and settings. Trust is in the folder's real
 * path alone: a repository cloned inside a trusted one has none. Each folder has its own record, so saves never clash.
 */
export class Trust {
  readonly #folder: string;
  readonly #record: string;

  constructor({ root }: Workspace, directory = join(directories().state, "trust")) {
    this.#folder = root;
    this.#record = join(directory, `${createHash("sha256").update(root).digest("hex").slice(0, 32)}.json`);
  }

  /** A record that is damaged, unreadable or from a later Jeeves grants nothing. */
  get granted(): boolean {
    try {
      const record = parseJson(readFileSync(this.#record, "utf8"));
      return isRecord(record) && record.version === VERSION && record.folder === this.#folder;
    } catch {
      return false;
    }
  }

  grant(): void {
    const record = { version: VERSION, folder: this.#folder, since: new Date().toISOString() };
    this.#change(() => writePrivateFile(this.#record, `${JSON.stringify(record, null, 2)}\n`));
  }

  revoke(): void {
    this.#change(() => rmSync(this.#record, { force: true }));
  }

  #change(write: () => void): void {
    try {
      write();
    } catch (error) {
      throw new JeevesError(
        `Cannot save ${this.#record}: ${diskProblem(error) ?? `${messageOf(error)}. Check that its folder can be written to.`}`,
      );
    }
  }
}
