#include "server/cli/setting_sources.h"

#include <iostream>

#include "core/base/limits.h"
#include "core/settings/config.h"
#include "core/text/strings.h"
#include "server/support/environment.h"
#include "server/support/files.h"

namespace spinneret::cli {

void SettingSources::declare(Arguments& arguments) {
    arguments.repeated("-c,-l,--config", files, "A config file: JSON, or key = value lines");
    arguments.repeated("-S,--set", assignments, "One setting, as key=value; --key=value works too");
    arguments.treatUnknownAsSettings();
}

settings::Settings SettingSources::load(const settings::Scope& scope, Warnings& warnings) const {
    std::vector<std::string> paths;
    for (const char* name : {"settings.json", "settings.ini"}) {
        const fs::path path = xdgFolder("XDG_CONFIG_HOME", ".config") / name;
        if (std::error_code ignored; fs::exists(path, ignored)) {
            paths.push_back(path);
        }
    }
    paths.insert(paths.end(), files.begin(), files.end());

    settings::Settings settings(scope);
    for (const std::string& path : paths) {
        settings.apply(settings::readConfig({path, readWhole(path, limits::kConfigBytes)}),
                       warnings);
    }
    for (const std::string& assignment : assignments) {
        const settings::Entry entry = settings::readAssignment(assignment, "-S");
        settings.apply({&entry, 1}, warnings);
    }
    return settings;
}

void printWarnings(const Warnings& warnings) {
    for (const std::string& warning : warnings) {
        std::cerr << "warning: " << text::printable(warning) << '\n';
    }
}

}  // namespace spinneret::cli
