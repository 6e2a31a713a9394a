import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";

/** Where Jeeves keeps its own files. They follow the XDG layout on every system, and may not exist yet. */
export interface Directories {
  config: string;
  state: string;
  cache: string;
}

export function directories(env: NodeJS.ProcessEnv = process.env): Directories {
  const under = (base: string | undefined, fallback: string): string =>
    join(base && isAbsolute(base) ? base : join(env.HOME || homedir(), fallback), "jeevescli");
  return {
    config: under(env.XDG_CONFIG_HOME, ".config"),
    state: under(env.XDG_STATE_HOME, ".local/state"),
    cache: under(env.XDG_CACHE_HOME, ".cache"),
  };
}
