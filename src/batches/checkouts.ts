import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import { Checkout } from "../checkouts/checkout.js";
import { isAlive } from "../workspace/is-alive.js";

/** One process's checkouts. They hold nothing that is not saved elsewhere, so those of a dead process are cleared away. */
export class Checkouts {
  readonly folder: string;

  constructor(
    cache: string,
    private readonly environment: NodeJS.ProcessEnv,
  ) {
    const home = join(cache, "checkouts", hostname());
    mkdirSync(home, { recursive: true, mode: 0o700 });
    for (const name of readdirSync(home)) {
      if (!isAlive(Number.parseInt(name, 10))) discard(join(home, name));
    }
    this.folder = mkdtempSync(join(home, `${process.pid}-`));
  }

  async lend<Result>(signal: AbortSignal, work: (checkout: Checkout) => Promise<Result>): Promise<Result> {
    const checkout = new Checkout(await mkdtemp(join(this.folder, "task-")), { environment: this.environment, signal });
    try {
      return await work(checkout);
    } finally {
      await checkout.remove().catch(() => {});
    }
  }

  close(): void {
    discard(this.folder);
  }
}

/** What cannot be removed now, such as a read-only folder that a build left, is no reason to stop. */
function discard(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {}
}
