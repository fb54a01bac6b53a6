#include "server/cli/setting_sources.h"

#include <fmt/core.h>

#include <iostream>

#include "core/base/limits.h"
#include "core/runtime/environment.h"
#include "core/runtime/files.h"
#include "core/settings/config.h"
#include "core/settings/value.h"
#include "core/text/strings.h"
#include "server/features/presets/slice_presets.h"
#include "server/store/data_folder.h"

namespace spinneret::cli {

void SettingSources::declare(Arguments& arguments) {
    arguments.repeated("-c,-l,--config", files, "A config file: JSON, or key = value lines");
    arguments.repeated("-S,--set", assignments, "One setting, as key=value; --key=value works too");
    arguments.treatUnknownAsSettings();
}

void SettingSources::declarePresets(Arguments& arguments) {
    data = store::DataFolder::defaultPath();
    arguments.repeated("--preset", presets, "A saved preset for slicing, such as PLA or Fine");
    arguments.option("--data", data, "The data folder that has the presets");
}

settings::Settings SettingSources::load(const settings::Scope& scope, Warnings& warnings) const {
    settings::Settings settings(scope);
    const auto applyFile = [&](const fs::path& path) {
        settings.apply(settings::readConfig({path, readWhole(path, limits::kConfigBytes)}),
                       warnings);
    };
    const fs::path own = ownFileOf(scope);
    for (const fs::path& path :
         {own.parent_path() / "settings.json", own.parent_path() / "settings.ini", own}) {
        if (std::error_code ignored; fs::exists(path, ignored)) {
            applyFile(path);
        }
    }
    for (const std::string& names : presets) {
        // Reading the built-in ones must not leave a data folder behind.
        const TemporaryFolder scratch(fs::temp_directory_path());
        store::DataFolder folder(fs::exists(data) ? fs::path(data) : scratch.path());
        settings.apply(
            settings::readConfig(
                {"the preset " + names,
                 presets::SlicePresets(folder.database()).join(text::split(names, ","))}),
            warnings);
    }
    std::ranges::for_each(files, applyFile);
    for (const std::string& assignment : assignments) {
        const settings::Entry entry = settings::readAssignment(assignment, "-S");
        settings.apply({&entry, 1}, warnings);
    }
    return settings;
}

fs::path ownFileOf(const settings::Scope& scope) {
    return xdgFolder("XDG_CONFIG_HOME", ".config") / fmt::format("{}.ini", scope.name);
}

std::string toConfig(const settings::Settings& settings, bool all) {
    std::string config;
    for (const auto& slot : settings.slots()) {
        if (all || !slot.isDefault()) {
            config +=
                fmt::format("{} = {}\n", slot.setting->name, settings::formatValue(slot.value));
        }
    }
    return config;
}

void printWarnings(const Warnings& warnings) {
    for (const std::string& warning : warnings) {
        std::cerr << "warning: " << text::printable(warning) << '\n';
    }
}

}  // namespace spinneret::cli
