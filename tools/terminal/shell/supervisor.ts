/** Marks a job's processes, so that those which leave its process group can still be found. */
export const JOB_VARIABLE = "JEEVES_JOB";

/**
 * The POSIX shell script that leads each terminal. Its arguments are the terminal's path (empty for pipes), the job's tag, two files to
 * delete, and the program.
 *
 * It outlives the program, because a leader's exit loses unread output and hangs up on background children. The end
 * marker comes through descriptor 3, where the program cannot see it. When that descriptor closes, on purpose or
 * because Jeeves died, a watchdog gives every process a second to end and then kills the rest.
 */
export const SUPERVISOR = String.raw`
[ -z "$1" ] || exec 0<>"$1" 1>&0
__tag=$2 __script=$3 __saved=$4
shift 4
unset JEEVES_SUPERVISOR
read -r __marker <&3
trap : HUP INT QUIT TERM
trap '' TSTP
(
  trap '' HUP INT QUIT TERM
  exec >/dev/null
  PATH=/usr/bin:/bin:$PATH
  read -r _ <&3
  # Those with the tag, those in the session but in another group, and descendants.
  members() {
    grep -las "${JOB_VARIABLE}=$__tag" /proc/[0-9]*/environ | cut -d/ -f3
    grep -hs ") [^Z] [0-9]* [0-9]* $$ " /proc/[0-9]*/stat | grep -v " $$ $$ " | cut -d' ' -f1
    ps -A -o pid= -o ppid= | awk -v leader=$$ -v watchdog=$self '
      { parent[$1] = $2 }
      END { for (pid in parent) for (p = pid; p in parent && p != watchdog && p > 1; p = parent[p])
        if (parent[p] == leader) print pid }'
  }
  self=$(exec sh -c 'echo $PPID')
  first=$(members)
  kill -TERM $first 0
  kill -CONT $first 0
  for _ in 1 2 3 4 5 6 7 8 9 10; do [ -n "$(members)" ] && sleep 0.1 || break; done
  rm -f "$__script" "$__saved"
  kill -KILL $first $(members)
  kill -KILL 0
) &
(export ${JOB_VARIABLE}=$__tag; exec "$@" 2>&1 3>&-)
printf '\036%s%03d' "$__marker" $?
until wait; do :; done
`;
