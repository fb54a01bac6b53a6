#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/settings/settings.h"
#include "server/cli/arguments.h"

namespace spinneret::cli {

/// Where a command's settings come from. Later ones win: the defaults, the user's files, each
/// preset, each `-c` or `-l` file, each `-S`.
struct SettingSources {
    /// Adds `-c`, `-l`, `-S` and `--key=value`.
    void declare(Arguments& arguments);

    /// Adds `--preset` and `--data`.
    void declarePresets(Arguments& arguments);

    /// Throws InputError.
    settings::Settings load(const settings::Scope& scope, Warnings& warnings) const;

    std::vector<std::string> files;
    std::vector<std::string> assignments;
    std::vector<std::string> presets;
    /// The data folder that has them.
    std::string data;
};

/// The user's file that `-w` writes.
std::filesystem::path ownFileOf(const settings::Scope& scope);

/// As a config would have them: all, or those that a person has set.
std::string toConfig(const settings::Settings& settings, bool all);

/// Those that match `term`, each with its range, source and help. In settings.cpp.
std::string describeSettings(const settings::Settings& settings, const std::string& term);

void printWarnings(const Warnings& warnings);

}  // namespace spinneret::cli
