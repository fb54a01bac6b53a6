#pragma once

#include <string>
#include <vector>

#include "server/store/database.h"

namespace spinneret::presets {

/// Some settings of `slice` under a name.
struct SlicePreset {
    std::int64_t id = 0;
    /// "printer", "material" or "quality".
    std::string kind;
    std::string name;
    /// A JSON object.
    std::string settings;
};

/// The saved presets for slicing.
class SlicePresets {
public:
    explicit SlicePresets(store::Database& database) : database_(database) {}

    /// The oldest first.
    std::vector<SlicePreset> all();
    /// In place of any of that name, whatever its case. Throws InputError for a bad kind or
    /// setting.
    SlicePreset save(SlicePreset preset);
    /// Returns whether there was one.
    bool remove(std::int64_t id);
    /// The named ones as one config, in which later ones win. Throws InputError if one is unknown.
    std::string join(const std::vector<std::string_view>& names);

private:
    store::Database& database_;
};

}  // namespace spinneret::presets
