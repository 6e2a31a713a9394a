import { spawnSync } from "node:child_process";

const PROBE = ["--ro-bind", "/", "/", "--unshare-user", "--unshare-pid", "--proc", "/proc", "true"];

/** Asked of the system, not of Jeeves, so that a broken sandbox fails its tests and does not skip them. */
export const canConfine = process.platform === "darwin" || spawnSync("bwrap", PROBE).status === 0;
