#pragma once

#include "core/settings/settings.h"
#include "server/model/json.h"

namespace spinneret {

/// The settings that are not at their default, with every digit.
Json toJson(const settings::Settings& settings);

/// `place` is what messages call them.
std::vector<settings::Entry> toEntries(const Json& settings, const std::string& place);

/// As Settings::apply(), for what is stored or shared: there, an unknown name throws InputError.
void applyStrictly(settings::Settings& settings, std::span<const settings::Entry> entries);

}  // namespace spinneret
