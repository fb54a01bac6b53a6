#include "core/settings/table.h"

#include <algorithm>
#include <numeric>

#include "core/text/strings.h"

namespace spinneret::settings {
namespace {

/// What every generator that writes G-code needs to know about the machine.
std::vector<Setting> machineSettings() {
    return {
        {"nozzleSize", Type::Number, "mm", 0.1, 5, "0.8", "Diameter of the nozzle's hole"},
        {"filamentDiameter", Type::Number, "mm", 0.5, 5, "1.75", "Diameter of the filament"},
        {"bedsizeX", Type::Number, "mm", 10, 5000, "200",
         "Width of the bed; the part stands at its centre", "", "Bed width"},
        {"bedsizeY", Type::Number, "mm", 10, 5000, "200", "Depth of the bed", "", "Bed depth"},
        {"bedsizeZ", Type::Number, "mm", 10, 5000, "5000", "Tallest print that the printer makes",
         "", "Print height"},
        {"bedTemp", Type::Number, "°C", 0, 200, "40", "Bed temperature; 0 leaves the bed cold", "",
         "Bed temperature"},
        {"eTemp", Type::Number, "°C", 0, 500, "200", "Nozzle temperature", "",
         "Nozzle temperature"},
        {"travelSpeed", Type::Number, "mm/min", 1, 120'000, "1000",
         "Speed of moves that lay no plastic"},
        {"printSpeed", Type::Number, "mm/min", 1, 120'000, "1000",
         "Speed of moves that lay plastic"},
        {"retractLength", Type::Number, "mm", 0, 20, "2",
         "Filament pulled back before a travel and at the end"},
        {"retractSpeed", Type::Number, "mm/min", 1, 30'000, "2000", "Speed of a retraction"},
        {"extrusionFactor", Type::Number, "", 0.1, 5, "0.85", "Multiplies the flow"},
    };
}

std::vector<Setting> spinSettings() {
    return {
        {"layerHeight", Type::Number, "mm", 0.02, 5, "0.5", "The target: no turn is taller"},
        {"overhang", Type::Number, "mm", 0.01, 5, kAutomatic,
         "Largest radial step from one turn to the next; auto is half the nozzle"},
        {"lineWidth", Type::Number, "mm", 0.1, 20, kAutomatic,
         "Width of the bead; auto gives a full layer the area of the nozzle's hole"},
        {"sides", Type::Integer, "", 3, 100'000, kAutomatic,
         "Corners in a turn; auto keeps within 0.01 mm of the circle"},
        {"shells", Type::Integer, "", 1, 50, "1", "Beads side by side, added inward"},
        {"fanStarts", Type::NumberList, "mm", 0, 5000, "[]",
         "Rising heights from which fanSpeeds and printSpeeds apply"},
        {"fanSpeeds", Type::NumberList, "", 0, 255, "[]", "Fan from each of fanStarts on"},
        {"printSpeeds", Type::NumberList, "mm/min", 1, 120'000, "[]",
         "Print speed from each of fanStarts on"},
    };
}

std::vector<Setting> grouped(std::string_view group, std::vector<Setting> settings) {
    for (Setting& setting : settings) {
        setting.group = group;
    }
    return settings;
}

std::vector<Setting> join(std::vector<Setting> first, const std::vector<Setting>& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

std::size_t editDistance(std::string_view from, std::string_view to) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : from) {
        std::size_t diagonal = row[0]++;
        for (std::size_t column = 1; column <= to.size(); ++column) {
            const std::size_t replaced = diagonal + (letter == to[column - 1] ? 0 : 1);
            diagonal = row[column];
            row[column] = std::min({replaced, row[column] + 1, row[column - 1] + 1});
        }
    }
    return row.back();
}

}  // namespace

std::span<const Scope> scopes() {
    static const std::vector<Scope> table{
        {"spin",
         join(grouped("Machine and material", machineSettings()), grouped("Vase", spinSettings()))},
        {"weld",
         {{"tolerance", Type::Number, "mm", 0.001, 1, "0.05",
           "How far an arc may lie from the moves that it replaces"}}},
    };
    return table;
}

std::string foldName(std::string_view name) {
    std::string folded = text::toLower(name);
    std::erase_if(folded, [](char c) { return c == '_' || c == '-' || text::isBlank(c); });
    return folded;
}

const Scope* findScope(std::string_view name) {
    const auto found = std::ranges::find(scopes(), foldName(name), &Scope::name);
    return found == scopes().end() ? nullptr : &*found;
}

const Setting* findSetting(const Scope& scope, std::string_view name) {
    const auto found = std::ranges::find(scope.settings, foldName(name),
                                         [](const Setting& row) { return foldName(row.name); });
    return found == scope.settings.end() ? nullptr : &*found;
}

bool isSetting(std::string_view name) {
    return std::ranges::any_of(
        scopes(), [&](const Scope& scope) { return findSetting(scope, name) != nullptr; });
}

const Setting& nearestSetting(const Scope& scope, std::string_view name) {
    constexpr std::size_t kComparedLetters = 40;
    const std::string folded = foldName(name).substr(0, kComparedLetters);
    return *std::ranges::min_element(scope.settings, {}, [&](const Setting& row) {
        return editDistance(folded, foldName(row.name));
    });
}

}  // namespace spinneret::settings
