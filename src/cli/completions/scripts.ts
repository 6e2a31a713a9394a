/**
 * Each script hands the words so far to `jeeves --complete`, so it never goes out of date. That prints a candidate a
 * line, with a tab before its description. With no candidate, the shell completes file names.
 */
export const SCRIPTS = {
  bash: `_jeeves() {
  local value
  COMPREPLY=()
  while IFS=$'\\t' read -r value _; do
    # Bash ends a word at "=", so --mode=pl is three words here, and only the last is replaced.
    printf -v value %q "\${value#--*=}"
    COMPREPLY+=("$value")
  done < <(jeeves --complete "\${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}
complete -o default -F _jeeves jeeves
`,
  zsh: `#compdef jeeves
_jeeves() {
  local line
  local -a candidates
  for line in "\${(@f)$(jeeves --complete "\${(@)words[2,CURRENT]}" 2>/dev/null)}"; do
    [[ -n $line ]] && candidates+=("\${\${\${line%%$'\\t'*}//\\\\/\\\\\\\\}//:/\\\\:}:\${line#*$'\\t'}")
  done
  if (( $#candidates )); then _describe jeeves candidates; else _files; fi
}
if [[ $funcstack[1] == _jeeves ]]; then
  _jeeves "$@"
else
  (( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
  compdef _jeeves jeeves
fi
`,
  fish: `function __jeeves_complete
    set -l words (commandline --current-process --tokenize --cut-at-cursor)
    set -l current (commandline --current-token --cut-at-cursor)
    set -l candidates (jeeves --complete $words[2..] "$current" 2>/dev/null)
    if set -q candidates[1]
        printf '%s\\n' $candidates
    else
        __fish_complete_path "$current"
    end
end
complete --command jeeves --no-files --arguments '(__jeeves_complete)'
`,
};
