# Bash completion for cbsa. Commands and options are read from its own --help.
# shellcheck shell=bash

# _cbsa_offer COMPGEN_ARGUMENT...
_cbsa_offer() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$@")
}

_cbsa_offer_paths() {
    compopt -o filenames 2>/dev/null
    _cbsa_offer "$@"
}

_cbsa() {
    local program=${1/#\~\//$HOME/} word=$2 previous=$3 command=${COMP_WORDS[1]} help argument
    COMPREPLY=()
    if ((COMP_CWORD == 1)); then
        help=$("$program" --help 2>/dev/null)
        _cbsa_offer -W "$(sed -n 's/^  \([a-z][a-z-]*\) .*/\1/p' <<<"$help") --help --version" -- "$word"
        return
    fi
    # Bash splits --option=value at its sign.
    [[ $word == = ]] && word=
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    help=$("$program" "$command" --help 2>/dev/null) || return
    argument=$(option=$previous awk '
        /^ +(-., )?--/ { long = $1 ~ /,$/ ? 2 : 1 }
        long && ($long == ENVIRON["option"] || $1 == ENVIRON["option"] ",") && $(long + 1) ~ /^[A-Z][A-Z=\/]*$/ {
            print $(long + 1)
        }
        { long = 0 }' <<<"$help")
    if [[ $argument == DIR ]]; then
        _cbsa_offer_paths -d -- "$word"
    elif [[ $argument == @(FILE|CSV|PATH) ]]; then
        _cbsa_offer_paths -f -- "$word"
    elif [[ -n $argument ]]; then
        return
    elif [[ $word == -* ]]; then
        _cbsa_offer -W "$(sed -n 's/^  *\(-., \)\{0,1\}\(--[a-z][a-z-]*\).*/\2/p' <<<"$help")" -- "$word"
    else
        _cbsa_offer_paths -d -- "$word"
        _cbsa_offer -f -X '!*.cbsa' -- "$word"
    fi
}

complete -F _cbsa cbsa
