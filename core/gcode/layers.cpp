#include "core/gcode/layers.h"

#include <algorithm>
#include <array>

#include "core/gcode/job_reader.h"

namespace spinneret::gcode {
namespace {

constexpr std::uint64_t kMostLayers = 1'000'000;
constexpr std::size_t kMostSettings = 64;

/// Whether it sets something that lasts until a reset, and moves nothing. In order: steps per mm,
/// filament diameter, limits of motion, firmware retraction, flow, PID, cold extrusion, the fade of
/// levelling, Prusa's pressure advance, input shaping, linear advance and motor currents.
bool isSetting(const Command& command) {
    constexpr std::array kCodes{92,  200, 201, 203, 204, 205, 207, 208, 209,
                                221, 301, 302, 304, 572, 593, 900, 906, 907};
    const bool fades = command.is('M', 420) && command.hasOnly("Z");
    return command.letter() == 'M' && command.hasWords() &&
           (fades || std::ranges::find(kCodes, command.number()) != kCodes.end());
}

/// Whether `newer` sets all that `older` has set, for the same tool.
bool replaces(const Command& newer, const Command& older) {
    // To M204, T is the acceleration of travel.
    const bool sameTool = newer.is('M', 204) || newer.value('T') == older.value('T');
    for (char letter = 'A'; letter <= 'Z'; ++letter) {
        if (older.has(letter) && !newer.has(letter)) {
            return false;
        }
    }
    return newer.number() == older.number() && sameTool;
}

void noteSetting(std::vector<std::string>& settings, const JobLine& line) {
    std::erase_if(settings,
                  [&](const std::string& older) { return replaces(line.command, Command(older)); });
    if (settings.size() == kMostSettings) {
        settings.erase(settings.begin());
    }
    settings.push_back(line.cleaned);
}

}  // namespace

std::vector<LayerStart> findLayers(ByteSource& source, const MachineState& start) {
    JobReader reader(source, start);
    std::vector<LayerStart> layers;
    for (const JobLine* line = reader.next(); line != nullptr && layers.size() < kMostLayers;
         line = reader.next()) {
        if (line->beginsLayer) {
            layers.resize(reader.layers().count() - 1);
            layers.push_back({line->number, line->extrusion()->from.z});
        }
    }
    return layers;
}

Bookmark bookmarkBefore(ByteSource& source, std::uint64_t line, const MachineState& start) {
    JobReader reader(source, start);
    std::vector<std::string> settings;
    while (reader.position().line + 1 < line) {
        const JobLine* read = reader.next();
        if (read == nullptr) {
            break;
        }
        if (isSetting(read->command)) {
            noteSetting(settings, *read);
        }
    }
    return {reader.position(), reader.state(), reader.labels(), std::move(settings)};
}

}  // namespace spinneret::gcode
