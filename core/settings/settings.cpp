#include "core/settings/settings.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/settings/table.h"
#include "core/settings/value.h"
#include "core/text/strings.h"

namespace spinneret::settings {
namespace {

constexpr std::string_view kDefaultOrigin = "default";
constexpr std::size_t kUnknownNamesShown = 20;

}  // namespace

bool Settings::Slot::isDefault() const {
    return origin == kDefaultOrigin;
}

Settings::Settings(const Scope& scope) : scope_(&scope) {
    for (const Setting& setting : scope.settings) {
        slots_.push_back(
            {&setting, parseValue(setting, setting.initial), std::string(kDefaultOrigin)});
    }
}

void Settings::apply(std::span<const Entry> entries, Warnings& warnings) {
    std::size_t unknown = 0;
    std::set<std::string_view> justSet;
    for (const Entry& entry : entries) {
        const bool ours = entry.scope.empty() || foldName(entry.scope) == scope_->name;
        if (!ours && findScope(entry.scope) != nullptr) {
            continue;
        }
        const Setting* setting = ours ? findSetting(*scope_, entry.name) : nullptr;
        if (setting != nullptr) {
            justSet.insert(setting->name);
            try {
                slots_[indexOf(setting->name)] = {setting, parseValue(*setting, entry.text),
                                                  entry.place};
            } catch (const InputError& error) {
                throw InputError(fmt::format("{}: {}", entry.place, error.what()));
            }
        } else if ((entry.scope.empty() && isSetting(entry.name)) ||
                   ++unknown > kUnknownNamesShown) {
            // One file may hold the settings of several commands.
            continue;
        } else if (ours) {
            warnings.push_back(fmt::format("{}: unknown setting {} is ignored. Did you mean {}?",
                                           entry.place, text::quote(entry.name),
                                           nearestSetting(*scope_, entry.name).name));
        } else {
            warnings.push_back(fmt::format(
                "{}: {} is ignored, because its section {} is unknown. Did you mean [{}]?",
                entry.place, text::quote(entry.name), text::quote(entry.scope), scope_->name));
        }
    }
    if (unknown > kUnknownNamesShown) {
        warnings.push_back(
            fmt::format("{} more unknown settings are ignored.", unknown - kUnknownNamesShown));
    }
    if (scope_->derive != nullptr) {
        scope_->derive(*this, justSet);
    }
}

void Settings::overrule(std::string_view name, double value, Warnings& warnings) {
    Slot& slot = slots_[indexOf(name)];
    if (!slot.isDefault() && numberUnlessAutomatic(name).value_or(value) != value) {
        warnings.push_back(fmt::format("{}: {} is {} {}, but the printer's {} {} is used instead.",
                                       slot.origin, name, formatValue(slot.value),
                                       slot.setting->unit, formatValue(value), slot.setting->unit));
    }
    set(name, value, "the printer");
}

void Settings::set(std::string_view name, Value value, std::string_view origin) {
    Slot& slot = slots_[indexOf(name)];
    slot.value = std::move(value);
    slot.origin = origin;
}

bool Settings::isDefault(std::string_view name) const {
    return slots_[indexOf(name)].isDefault();
}

bool Settings::isAutomatic(std::string_view name) const {
    return std::holds_alternative<std::monostate>(slots_[indexOf(name)].value);
}

double Settings::number(std::string_view name) const {
    return std::get<double>(slots_[indexOf(name)].value);
}

std::optional<double> Settings::numberUnlessAutomatic(std::string_view name) const {
    const auto* value = std::get_if<double>(&slots_[indexOf(name)].value);
    return value == nullptr ? std::nullopt : std::optional(*value);
}

const std::vector<double>& Settings::list(std::string_view name) const {
    return std::get<std::vector<double>>(slots_[indexOf(name)].value);
}

bool Settings::flag(std::string_view name) const {
    return std::get<bool>(slots_[indexOf(name)].value);
}

const std::string& Settings::choice(std::string_view name) const {
    return std::get<std::string>(slots_[indexOf(name)].value);
}

const std::string& Settings::origin(std::string_view name) const {
    return slots_[indexOf(name)].origin;
}

std::size_t Settings::indexOf(std::string_view name) const {
    const auto found = std::ranges::find(scope_->settings, name, &Setting::name);
    if (found == scope_->settings.end()) {
        throw std::logic_error(fmt::format("{} has no setting {}", scope_->name, name));
    }
    return static_cast<std::size_t>(found - scope_->settings.begin());
}

}  // namespace spinneret::settings
