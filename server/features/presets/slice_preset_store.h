#pragma once

#include <string>
#include <vector>

#include "server/store/database.h"

namespace spinneret::store {

/// Some settings of `slice` under a name.
struct SlicePreset {
    std::int64_t id = 0;
    /// "printer", "material" or "quality".
    std::string kind;
    std::string name;
    /// A JSON object.
    std::string settings;
};

/// The oldest first.
std::vector<SlicePreset> loadSlicePresets(Database& database);

/// In place of any of that name, whatever its case. Throws InputError for a bad kind or setting.
SlicePreset saveSlicePreset(Database& database, SlicePreset preset);

/// Returns whether there was one.
bool removeSlicePreset(Database& database, std::int64_t id);

/// The named ones as one config, in which later ones win. Throws InputError if one is unknown.
std::string joinSlicePresets(Database& database, const std::vector<std::string_view>& names);

}  // namespace spinneret::store
