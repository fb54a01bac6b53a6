#include "server/features/presets/slice_presets.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/settings/config.h"
#include "core/settings/table.h"
#include "core/text/strings.h"
#include "server/model/settings_json.h"

namespace spinneret::presets {
namespace {

constexpr std::size_t kMostSlicePresets = 1000;

std::vector<SlicePreset>::const_iterator findNamed(const std::vector<SlicePreset>& presets,
                                                   std::string_view name) {
    return std::ranges::find(presets, text::toLower(name),
                             [](const SlicePreset& preset) { return text::toLower(preset.name); });
}

}  // namespace

std::vector<SlicePreset> SlicePresets::all() {
    std::vector<SlicePreset> presets;
    database_.query("SELECT id, kind, name, settings FROM slice_presets ORDER BY id", {},
                    [&](store::Row& row) {
                        presets.push_back({row.integer(), row.text(), row.text(), row.text()});
                    });
    return presets;
}

SlicePreset SlicePresets::save(SlicePreset preset) {
    if (preset.kind != "printer" && preset.kind != "material" && preset.kind != "quality") {
        throw InputError(fmt::format("A preset's kind is printer, material or quality, not {}.",
                                     text::quote(preset.kind)));
    }
    if (preset.name.empty() || text::contains(preset.name, ",")) {
        throw InputError("A preset needs a name, with no comma in it.");
    }
    settings::Settings settings(*settings::findScope("slice"));
    applyStrictly(settings, settings::readConfig({"settings", preset.settings}));
    preset.settings = dumpJson(toJson(settings));
    const std::vector<SlicePreset> before = all();
    if (before.size() >= kMostSlicePresets && findNamed(before, preset.name) == before.end()) {
        throw LimitError(fmt::format("There are {} presets, which is the limit.", before.size()));
    }
    database_.run(
        "INSERT INTO slice_presets (kind, name, settings) VALUES (?, ?, ?) ON CONFLICT (name) DO "
        "UPDATE SET kind = excluded.kind, name = excluded.name, settings = excluded.settings",
        {preset.kind, preset.name, preset.settings});
    const std::vector<SlicePreset> after = all();
    return *findNamed(after, preset.name);
}

bool SlicePresets::remove(std::int64_t id) {
    return database_.run("DELETE FROM slice_presets WHERE id = ?", {id}) > 0;
}

std::string SlicePresets::join(const std::vector<std::string_view>& names) {
    const std::vector<SlicePreset> presets = all();
    Json joined = Json::object();
    for (const std::string_view name : names) {
        const auto preset = findNamed(presets, name);
        if (preset == presets.end()) {
            std::vector<std::string_view> known(presets.size());
            std::ranges::transform(presets, known.begin(), &SlicePreset::name);
            throw InputError(fmt::format("There is no preset {}. Choose from: {}.",
                                         text::quote(name), fmt::join(known, ", ")));
        }
        joined.update(parseJson(preset->settings));
    }
    return dumpJson(joined);
}

}  // namespace spinneret::presets
