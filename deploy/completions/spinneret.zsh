#compdef spinneret
# The words come from the program's own help, so they cannot fall behind it.
if ((CURRENT == 2)); then
    compadd -- $($words[1] --help | awk '/^  [a-z]/ { print $1 }')
elif [[ $PREFIX == -* ]]; then
    compadd -- $($words[1] $words[2] --help 2>/dev/null | grep -oE -- '--[a-z][a-z-]+')
else
    _files
fi
