import { shellQuote } from "../../../src/permissions/shell-quote.js";
import type { Shell } from "./shell.js";
import { JOB_VARIABLE } from "./supervisor.js";

const RUN = '. "$1" 2>/dev/null; set --; eval "$__jeeves_command"; { __jeeves_save; } 2>/dev/null';

/** bash also keeps plain variables and functions, which is what `pid=$!`, virtual environments and nvm need. */
const SAVE_BASH = String.raw`
    IFS=$'\n'
    for __jeeves_name in $(compgen -v); do
      case $__jeeves_name in
        BASH*|COMP_*|DIRSTACK|EPOCH*|EUID|FUNCNAME|GROUPS|HISTCMD|IFS|LINENO|OPT???|PIPESTATUS|PPID|RANDOM) ;;
        SECONDS|SHELLOPTS|SRANDOM|UID|_|__jeeves_*) ;;
        *) declare -p "$__jeeves_name"
          # bash 3.2 declares a newline in a way that it cannot read back.
          __jeeves_value=${"$"}{!__jeeves_name}
          [[ $__jeeves_value != *$'\n'* ]] || printf '%s=%q\n' "$__jeeves_name" "$__jeeves_value" ;;
      esac
    done
    declare -f`;

export function posixShell(name: "bash" | "sh", program: string): Shell {
  const bash = name === "bash";
  return {
    name,
    program,
    // Without --norc, bash would read ~/.bashrc whenever it believed that sshd had started it.
    args: (scriptPath) => [...(bash ? ["--norc"] : []), "-c", RUN, name, scriptPath],
    script({ command, savePath, variables, inherited }) {
      const before = `
__jeeves_job=$${JOB_VARIABLE} __jeeves_directory=$PWD
${variables ? `unset ${inherited.filter((word) => /^[A-Za-z_]\w*$/.test(word)).join(" ")}` : ""}
${bash ? "shopt -s extglob" : ""}
`;
      // The trap covers `exit` and `set -e`; the call in RUN covers a command that sets a trap of its own.
      const after = String.raw`
${bash ? "shopt -u extglob" : ""}
export ${JOB_VARIABLE}="$__jeeves_job" PWD="$__jeeves_directory"
__jeeves_command=${shellQuote(command.startsWith("-") ? ` ${command}` : command)}
__jeeves_save() {
  __jeeves_status=$?
  set +aeuvx
  [ -n "$__jeeves_saved" ] || [ ! -f ${shellQuote(savePath)} ] || {
    command pwd ${process.platform === "win32" ? "-W" : "-P"} || command printf '%s\n' "$PWD"
    command printf '\0'
    ${bash ? SAVE_BASH : "export -p"}
    command printf '\0'
  } >|${shellQuote(savePath)}
  __jeeves_saved=1
  return $__jeeves_status
}
trap '{ __jeeves_save; } 2>/dev/null' EXIT
`;
      return Buffer.concat([Buffer.from(before), variables ?? Buffer.alloc(0), Buffer.from(after)]);
    },
  };
}
