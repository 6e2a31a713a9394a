import type { Environment } from "./shell.js";

/** The user's variables, changed so that no pager or editor waits for a person. */
export function unattended(env: Environment): Environment {
  // With CDPATH, `cd` could reach another folder than the one that permission was judged on.
  const { COLUMNS: _columns, LINES: _lines, CDPATH: _folders, ...kept } = env;
  const pagers = [
    "PAGER",
    "GIT_PAGER",
    "GH_PAGER",
    "MANPAGER",
    "SYSTEMD_PAGER",
    "AWS_PAGER",
    "PSQL_PAGER",
    "BAT_PAGER",
  ];
  return {
    ...kept,
    ...Object.fromEntries(pagers.map((name) => [name, "cat"])),
    // Git goes on with its default message, as a merge or a rebase needs. Other programs learn that editing failed.
    GIT_EDITOR: "true",
    GIT_SEQUENCE_EDITOR: "true",
    EDITOR: "false",
    VISUAL: "false",
    TERM: "xterm-256color",
  };
}
