import { shellQuote } from "../../../src/permissions/shell-quote.js";
import type { Environment } from "./shell.js";

/**
 * With no editor named by the command itself, git goes on with its default text, as a merge or a rebase needs. These
 * are settings and not GIT_EDITOR, which would override `git -c core.editor=…`.
 */
const GIT_EDITORS = [
  `core.editor=f() { for e in "$VISUAL" "$EDITOR" true; do case $e in ""|false) ;; *) eval "$e"' "$@"'; return; esac; done; }; f`,
  `sequence.editor=f() { eval "$(git var GIT_EDITOR)"' "$@"'; }; f`,
];

/** The user's variables, changed so that no pager or editor waits for a person. */
export function unattended(env: Environment): Environment {
  // With CDPATH, `cd` could reach another folder than the one that permission was judged on.
  const dropped = ["COLUMNS", "LINES", "CDPATH", "GIT_EDITOR", "GIT_SEQUENCE_EDITOR"];
  const kept = Object.fromEntries(Object.entries(env).filter(([name]) => !dropped.includes(name)));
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
    GIT_CONFIG_PARAMETERS: [env.GIT_CONFIG_PARAMETERS || [], GIT_EDITORS.map(shellQuote)].flat().join(" "),
    // Other programs learn that editing failed.
    EDITOR: "false",
    VISUAL: "false",
    TERM: "xterm-256color",
  };
}
