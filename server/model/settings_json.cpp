#include "server/model/settings_json.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/settings/table.h"
#include "core/text/strings.h"

namespace spinneret {

Json toJson(const settings::Settings& settings) {
    Json given = Json::object();
    const auto valueOf = []<typename T>(const T& value) {
        if constexpr (std::is_same_v<T, std::monostate>) {
            return Json(settings::kAutomatic);
        } else {
            return Json(value);
        }
    };
    for (const settings::Settings::Slot& slot : settings.slots()) {
        if (!slot.isDefault()) {
            given[std::string(slot.setting->name)] = std::visit(valueOf, slot.value);
        }
    }
    return given;
}

std::vector<settings::Entry> toEntries(const Json& settings, const std::string& place) {
    if (!settings.is_object()) {
        throw InputError("settings must be an object.");
    }
    std::vector<settings::Entry> entries;
    for (const auto& setting : settings.items()) {
        const Json& value = setting.value();
        entries.push_back({"", setting.key(),
                           value.is_string() ? value.get<std::string>() : dumpJson(value), place});
    }
    return entries;
}

void applyStrictly(settings::Settings& settings, std::span<const settings::Entry> entries) {
    for (const settings::Entry& entry : entries) {
        if (settings::findSetting(settings.scope(), entry.name) == nullptr) {
            throw InputError(
                fmt::format("{} has no setting {} in this version. Did you mean {}?",
                            settings.scope().name, text::quote(entry.name),
                            settings::nearestSetting(settings.scope(), entry.name).name));
        }
    }
    Warnings none;
    settings.apply(entries, none);
}

}  // namespace spinneret
