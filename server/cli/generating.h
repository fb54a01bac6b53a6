#pragma once

#include <string>

#include "core/registry/registry.h"
#include "server/cli/setting_sources.h"

namespace spinneret::cli {

/// The options and the steps that the generators' commands have in common.
struct Generating {
    /// Adds the settings, start and end code, and the output.
    void declare(Arguments& arguments, const std::string& outputHelp);

    /// An empty path adds nothing.
    void readInput(const char* role, const std::string& path);

    /// Shows its warnings.
    settings::Settings loadSettings(std::string_view name) const;

    /// Reads the start and end code, and shows the warnings. The plan is checked against the bed
    /// only if the output is G-code.
    registry::GeneratorRun plan(std::string_view name, settings::Settings settings);

    SettingSources sources;
    std::string start;
    std::string end;
    std::string output;
    registry::Inputs inputs;
};

/// Such as "stl" if the name ends as that of a model or another format does, and else empty, for
/// G-code.
std::string modelFormatOf(const std::string& output);

/// G-code, or a model if the output is named as one.
void writePlan(const registry::GeneratorRun& plan, const std::string& output);

}  // namespace spinneret::cli
