# The words come from the program's own help, so they cannot fall behind it.
function __spinneret_commands
    spinneret --help | string replace --regex --filter '^  ([a-z-]+) +' '$1\t'
end

function __spinneret_options
    set --local words (commandline --tokenize --current-process)
    spinneret $words[2] --help 2>/dev/null | string match --all --regex -- '--[a-z][a-z-]+'
end

complete spinneret --condition __fish_use_subcommand --no-files --arguments '(__spinneret_commands)'
complete spinneret --condition 'not __fish_use_subcommand; and string match --quiet -- "-*" (commandline --current-token)' \
    --arguments '(__spinneret_options)'
