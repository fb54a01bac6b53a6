#include <fmt/core.h>

#include <iostream>

#include "core/settings/table.h"
#include "core/settings/value.h"
#include "core/text/strings.h"
#include "server/cli/setting_sources.h"
#include "server/cli/subcommands.h"
#include "server/pipeline/slicing/engines.h"

namespace spinneret::cli {
namespace {

bool matches(const settings::Scope& scope, const settings::Setting& setting,
             const std::string& term) {
    return settings::foldName(term) == scope.name ||
           text::contains(settings::foldName(setting.name), settings::foldName(term)) ||
           text::contains(text::toLower(setting.help), text::toLower(term));
}

std::string describe(const settings::Settings::Slot& slot) {
    const settings::Setting& setting = *slot.setting;
    const std::string unit = setting.unit.empty() ? "" : fmt::format(" {}", setting.unit);
    const bool automatic = std::holds_alternative<std::monostate>(slot.value);
    return fmt::format("{} = {}{}  ({}{}; from {})\n    {}\n", setting.name,
                       settings::formatValue(slot.value), automatic ? "" : unit,
                       settings::formatRange(setting), unit, text::printable(slot.origin),
                       setting.help);
}

std::string describeAsRow(const settings::Settings::Slot& slot) {
    const settings::Setting& setting = *slot.setting;
    return fmt::format("| `{}` | {} | {} | {} | {} |\n", setting.name,
                       settings::formatValue(slot.value), setting.unit,
                       settings::formatRange(setting), setting.help);
}

std::string heading(const settings::Scope& scope, bool markdown) {
    if (!markdown) {
        return fmt::format("[{}]\n", scope.name);
    }
    return fmt::format(
        "## {}\n\n| Setting | Value | Unit | Range | Meaning |\n|---|---|---|---|---|\n",
        scope.name);
}

std::string listMatching(const settings::Settings& values, const std::string& term,
                         std::string (*describeOne)(const settings::Settings::Slot&)) {
    std::string rows;
    for (const auto& slot : values.slots()) {
        rows += matches(values.scope(), *slot.setting, term) ? describeOne(slot) : "";
    }
    return rows;
}

std::string describeEngine(const ExternalSlicer& engine, const std::string& term) {
    std::string rows;
    for (const slicing::EngineSetting& setting : slicing::settingsOf(engine)) {
        if (text::toLower(term) == engine.name ||
            text::contains(settings::foldName(setting.name), settings::foldName(term)) ||
            text::contains(text::toLower(setting.help), text::toLower(term))) {
            rows += fmt::format("{} = {}\n    {}\n", text::printable(setting.name),
                                text::printable(setting.initial),
                                text::printable(text::trim(setting.help)));
        }
    }
    return rows;
}

}  // namespace

std::string describeSettings(const settings::Settings& settings, const std::string& term) {
    return listMatching(settings, term, describe);
}

void runSettings(Arguments& arguments) {
    SettingSources sources;
    std::string term;
    std::string serverConfig;
    bool markdown = false;
    arguments.option("term", term, "Show only settings whose name or help has this");
    arguments.flag("--markdown", markdown, "Show them as a Markdown table");
    arguments.option("--server-config", serverConfig,
                     "The server's config file, whose other slicers are searched too");
    sources.declare(arguments);
    arguments.parse();

    std::string listing;
    const auto addSection = [&](const std::string& title, const std::string& rows) {
        listing += rows.empty() ? "" : (listing.empty() ? "" : "\n") + title + rows;
    };
    std::vector<std::string> refusals;
    for (const settings::Scope& scope : settings::scopes()) {
        // One name can be two settings, as retractSpeed is, and a value may suit only one of them.
        try {
            Warnings warnings;
            const settings::Settings values = sources.load(scope, warnings);
            // Each scope would complain of the same names.
            printWarnings(&scope == &settings::scopes().front() ? warnings : Warnings{});
            addSection(heading(scope, markdown),
                       listMatching(values, term, markdown ? describeAsRow : describe));
        } catch (const InputError& error) {
            if (&scope == &settings::scopes().front()) {
                throw;
            }
            refusals.push_back(fmt::format("[{}] is left out. {}", scope.name, error.what()));
        }
    }
    printWarnings(refusals);
    for (const ExternalSlicer& engine :
         markdown ? std::vector<ExternalSlicer>()
                  : ServerConfig::readNamedOrUsual(serverConfig).engines) {
        addSection(fmt::format("[engine {}]\n", engine.name), describeEngine(engine, term));
    }
    if (listing.empty()) {
        throw InputError(
            fmt::format("No setting matches {}. Did you mean {}?", text::quote(term),
                        settings::nearestSetting(settings::scopes().front(), term).name));
    }
    std::cout << listing;
}

}  // namespace spinneret::cli
