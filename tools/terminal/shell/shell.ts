import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { shellQuote } from "../../../src/permissions/shell-quote.js";
import { POWERSHELL } from "./powershell.js";
import { JOB_VARIABLE } from "./supervisor.js";

type Environment = Readonly<Record<string, string>>;

/** How one kind of shell runs a command between the state that the last one left and the state that it leaves. */
export interface Shell {
  name: "bash" | "sh" | "PowerShell";
  program: string;
  args(scriptPath: string): string[];
  /** The script writes the directory, a NUL, code that brings the variables back, and a NUL to `savePath`. */
  script(parts: ScriptParts): Buffer;
}

export interface ScriptParts {
  command: string;
  savePath: string;
  /** The code that the last command saved. It is run by the shell, so inside the sandbox if there is one. */
  variables: Buffer | undefined;
  /** The names in the shell's environment. They are unset first, since the last command may have unset some. */
  inherited: readonly string[];
}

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

export function findShell(env: Environment): Shell {
  const windows = process.platform === "win32";
  const path = (env.PATH ?? env.Path ?? "/usr/bin:/bin").split(delimiter).filter((folder) => isAbsolute(folder));
  // The bash.exe on a Windows PATH is usually WSL's, which sees other paths. Git's lies beside its cmd folder.
  const candidates = path.map((folder) => (windows ? join(folder, "../bin/bash.exe") : join(folder, "bash")));
  const bash = candidates.find((candidate) => existsSync(candidate));
  if (bash) return posixShell("bash", bash);
  return windows ? POWERSHELL : posixShell("sh", "/bin/sh");
}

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

function posixShell(name: "bash" | "sh", program: string): Shell {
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
