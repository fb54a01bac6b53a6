#pragma once

#include <string>
#include <vector>

#include "core/settings/settings.h"
#include "server/cli/arguments.h"

namespace spinneret::cli {

/// Where a command's settings come from. Later ones win: the defaults, the user's file, each `-c`
/// or `-l` file, each `-S`.
struct SettingSources {
    /// Adds `-c`, `-l`, `-S` and `--key=value`.
    void declare(Arguments& arguments);

    /// Throws InputError.
    settings::Settings load(const settings::Scope& scope, Warnings& warnings) const;

    std::vector<std::string> files;
    std::vector<std::string> assignments;
};

void printWarnings(const Warnings& warnings);

}  // namespace spinneret::cli
