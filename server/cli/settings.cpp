#include <fmt/core.h>

#include <iostream>

#include "core/settings/table.h"
#include "core/settings/value.h"
#include "core/text/strings.h"
#include "server/cli/setting_sources.h"
#include "server/cli/subcommands.h"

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

}  // namespace

void runSettings(Arguments& arguments) {
    SettingSources sources;
    std::string term;
    bool markdown = false;
    arguments.option("term", term, "Show only settings whose name or help has this");
    arguments.flag("--markdown", markdown, "Show them as a Markdown table");
    sources.declare(arguments);
    arguments.parse();

    std::string listing;
    for (const settings::Scope& scope : settings::scopes()) {
        Warnings warnings;
        const settings::Settings values = sources.load(scope, warnings);
        // Each scope would complain of the same names.
        printWarnings(&scope == &settings::scopes().front() ? warnings : Warnings{});
        std::string rows;
        for (const auto& slot : values.slots()) {
            if (matches(scope, *slot.setting, term)) {
                rows += markdown ? describeAsRow(slot) : describe(slot);
            }
        }
        listing +=
            rows.empty() ? "" : (listing.empty() ? "" : "\n") + heading(scope, markdown) + rows;
    }
    if (listing.empty()) {
        throw InputError(
            fmt::format("No setting matches {}. Did you mean {}?", text::quote(term),
                        settings::nearestSetting(settings::scopes().front(), term).name));
    }
    std::cout << listing;
}

}  // namespace spinneret::cli
