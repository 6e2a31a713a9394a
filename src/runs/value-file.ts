import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { writePrivateFile } from "../workspace/atomic-write.js";
import { patchBetween, patched } from "./json-patch.js";

/** The file is written afresh once its patches outweigh this many characters and its first line. */
const LEAST_PATCHES = 512 * 1024;

/**
 * A large JSON value that changes a little at a time: the value on the first line, and a patch on each later one. A save
 * costs what changed. Replacing a file costs far more, because file systems flush the new one.
 */
export class ValueFile {
  /** What the file is known to hold, and how much more may be added to it. */
  private held: { value: unknown; room: number } | undefined;

  constructor(private readonly path: string) {}

  /** A last line that a crash or a full disk cut short is left out, which gives the save before it. */
  read(): unknown {
    const [first = "", ...patches] = readFileSync(this.path, "utf8").split("\n");
    return patches.slice(0, -1).reduce((value, line) => patched(value, JSON.parse(line)), JSON.parse(first));
  }

  /** `value` is kept for comparison, so no part of it may change afterwards. */
  save(value: object): void {
    const { held } = this;
    // Should the write fail, the next save starts afresh.
    this.held = undefined;
    if (held && held.room > 0 && existsSync(this.path)) {
      const line = JSON.stringify(patchBetween(held.value, value) ?? {});
      appendFileSync(this.path, `${line}\n`);
      this.held = { value, room: held.room - line.length };
    } else {
      const line = JSON.stringify(value);
      writePrivateFile(this.path, `${line}\n`);
      this.held = { value, room: Math.max(LEAST_PATCHES, line.length) };
    }
  }
}
