import { readFileSync } from "node:fs";
import { writePrivateFile } from "../../workspace/atomic-write.js";
import { hideSecrets } from "../input/secrets.js";

const VERSION = 1;
const KEPT = 100;
const LONGEST = 10_000;

/** Earlier messages, for the Up key, oldest first. It is a convenience: a file that cannot be used stops nothing. */
export class History {
  constructor(private readonly path: string) {}

  read(): string[] {
    const { version, messages } = this.load();
    return version === VERSION && Array.isArray(messages) ? messages.filter((text) => typeof text === "string") : [];
  }

  /** Returns whether the message may be recalled: one that holds a key may not. */
  add(message: string): boolean {
    if (hideSecrets(message) !== message) return false;
    const { version = VERSION } = this.load();
    if (version !== VERSION || message.length > LONGEST) return true;
    const messages = [...this.read().filter((earlier) => earlier !== message), message].slice(-KEPT);
    try {
      writePrivateFile(this.path, `${JSON.stringify({ version, messages }, null, 2)}\n`);
    } catch {
      // The message can still be recalled in this session.
    }
    return true;
  }

  private load(): { version?: unknown; messages?: unknown } {
    try {
      return JSON.parse(readFileSync(this.path, "utf8")) ?? {};
    } catch {
      return {};
    }
  }
}
