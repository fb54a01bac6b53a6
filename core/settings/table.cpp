#include "core/settings/table.h"

#include <algorithm>
#include <numeric>

#include "core/settings/slice_table.h"
#include "core/text/strings.h"

namespace spinneret::settings {
namespace {

/// What every generator that writes G-code needs to know about the machine.
std::vector<Setting> machineSettings(std::string_view nozzleSize,
                                     std::string_view extrusionFactor) {
    return {
        {"nozzleSize", Type::Number, "mm", 0.1, 5, nozzleSize, "Diameter of the nozzle's hole", "",
         "", "", Cap::Nozzle},
        {"filamentDiameter", Type::Number, "mm", 0.5, 5, "1.75", "Diameter of the filament"},
        {"bedsizeX", Type::Number, "mm", 10, 5000, "200",
         "Width of the bed; the part stands at its centre", "", "Bed width", "", Cap::BedX},
        {"bedsizeY", Type::Number, "mm", 10, 5000, "200", "Depth of the bed", "", "Bed depth", "",
         Cap::BedY},
        {"bedsizeZ", Type::Number, "mm", 10, 5000, "5000", "Tallest print that the printer makes",
         "", "Print height", "", Cap::BedZ},
        {"bedTemp", Type::Number, "°C", 0, 200, "40", "Bed temperature; 0 leaves the bed cold", "",
         "Bed temperature", "", Cap::BedTemp},
        {"eTemp", Type::Number, "°C", 0, 500, "200", "Nozzle temperature", "", "Nozzle temperature",
         "", Cap::NozzleTemp},
        {"travelSpeed", Type::Number, "mm/min", 1, 120'000, "1000",
         "Speed of moves that lay no plastic"},
        {"printSpeed", Type::Number, "mm/min", 1, 120'000, "1000",
         "Speed of moves that lay plastic"},
        {"retractLength", Type::Number, "mm", 0, 20, "2",
         "Filament pulled back before a travel and at the end"},
        {"retractSpeed", Type::Number, "mm/min", 1, 30'000, "2000", "Speed of a retraction"},
        {"extrusionFactor", Type::Number, "", 0.1, 5, extrusionFactor, "Multiplies the flow"},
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
        {"floorLayers", Type::Integer, "", 0, 1000, "0",
         "Solid layers at the bottom; 3 or more hold water"},
        {"brim", Type::Number, "mm", 0, 100, "0",
         "Width of the rings round the first layer that hold it down"},
        {"widthHeights", Type::NumberList, "mm", 0, 5000, "[]",
         "Rising heights at which lineWidths apply"},
        {"lineWidths", Type::NumberList, "mm", 0.1, 20, "[]",
         "Width of the bead at each of widthHeights; it changes evenly between them"},
        {"trueThickness", Type::Boolean, "", 0, 1, "false",
         "Widen the bead on slopes, so that the wall keeps its thickness"},
    };
}

std::vector<Setting> decorationSettings() {
    return {
        {"smooth", Type::Boolean, "", 0, 1, "false",
         "A curve through the profile's points, in place of straight lines"},
        {"twist", Type::Number, "°", -3600, 3600, "0",
         "How far the sides and flutes turn from bottom to top, anticlockwise"},
        {"flutes", Type::Integer, "", 0, 200, "0", "Grooves that run up the wall"},
        {"fluteDepth", Type::Number, "mm", 0, 100, "2", "How far they are cut inward"},
        {"ripples", Type::Integer, "", 0, 1000, "0",
         "Grooves that run round the wall, evenly over its height"},
        {"rippleDepth", Type::Number, "mm", 0, 100, "1", "How far they are cut inward"},
    };
}

std::vector<Setting> paceSettings() {
    return {
        {"minTurnTime", Type::Number, "s", 0, 600, "0",
         "Slow down where a turn would be quicker, so that a thin stem can cool"},
        {"maxFlow", Type::Number, "mm³/s", 0, 1000, "0",
         "Slow down where more plastic would have to melt; 0 sets no limit"},
        {"blendSteps", Type::Boolean, "", 0, 1, "false",
         "Spread each change of fan and speed over a turn, so that it leaves no scar"},
        {"arcs", Type::Boolean, "", 0, 1, "false",
         "Write curves as G2 and G3; some firmware drops Z on them"},
        {"fanStarts", Type::NumberList, "mm", 0, 5000, "[]",
         "Rising heights from which fanSpeeds and printSpeeds apply"},
        {"fanSpeeds", Type::NumberList, "", 0, 255, "[]", "Fan from each of fanStarts on"},
        {"printSpeeds", Type::NumberList, "mm/min", 1, 120'000, "[]",
         "Print speed from each of fanStarts on"},
    };
}

constexpr Setting kFan{"fan", Type::Integer, "", 0, 255, "0", "Fan from the second layer on"};

std::vector<Setting> pipeSettings() {
    return {
        {"radius", Type::Number, "mm", 1, 2500, "20", "Inside radius"},
        {"wall", Type::Integer, "", 1, 50, "2", "Traces side by side"},
        {"length", Type::Number, "mm", 1, 5000, "50", "Of the section, with its socket"},
        {"overlap", Type::Number, "mm", 0, 5000, "4", "How far one section goes into the next"},
        {"fitGap", Type::Number, "mm", -1, 10, "0",
         "Added to the socket's radius; less than 0 makes a press fit"},
        {"half", Type::Boolean, "", 0, 1, "false",
         "Half a pipe, closed by a flat bulkhead with a window"},
        {"gapEdge", Type::Number, "mm", 0, 2500, "2",
         "What the window leaves of the bulkhead at each side"},
        {"lineWidth", Type::Number, "mm", 0.1, 20, "0.5", "Width of a trace"},
        {"layerHeight", Type::Number, "mm", 0.02, 5, "0.1", "Height of a layer"},
        {"clearance", Type::Number, "mm", 1, 100, "5",
         "From the part to the square that primes the nozzle"},
        kFan,
    };
}

std::vector<Setting> holeSettings() {
    return {
        {"part", Type::Choice, "", 0, 0, "hole",
         "One hole, the gauge for drill bits, or the plate with five square holes",
         "hole gauge squares"},
        {"diameter", Type::Number, "mm", 0.01, 1000, "5", "What the printed hole should measure"},
        {"screw", Type::Choice, "", 0, 0, "none", "A metric screw, in place of the diameter",
         "none M1.6 M2 M2.5 M3 M4 M5 M6 M8 M10 M12 M16 M20 M24 M30 M36"},
        {"fit", Type::Choice, "", 0, 0, "medium",
         "For a screw: a hole to tap, or how loosely it passes",
         "tap tap-fine close medium coarse"},
        {"tolerance", Type::Number, "mm", 0.001, 10, "0.1",
         "How far the polygon may be from round"},
        {"depth", Type::Number, "mm", 0.1, 1000, "5",
         "Of the hole, and so the thickness of a plate"},
        {"layerHeight", Type::Number, "mm", 0.02, 5, "0.2",
         "Height of a layer; with the nozzle, it gives the track's width"},
        {"walls", Type::Integer, "", 1, 10, "2",
         "Beads round each hole when it is printed, as far as there is room"},
        kFan,
    };
}

Scope generatorScope(
    std::string_view name, std::string_view nozzleSize, std::string_view extrusionFactor,
    std::initializer_list<std::pair<std::string_view, std::vector<Setting>>> groups) {
    Scope scope{name};
    scope.add("Machine and material", machineSettings(nozzleSize, extrusionFactor));
    for (const auto& [group, rows] : groups) {
        scope.add(group, rows);
    }
    return scope;
}

Scope restScope() {
    Scope scope{"rest"};
    scope.add(
        "Model or plain pictures",
        {{"pixelSize", Type::Number, "mm", 0.001, 2, "0.05", "Side of the panel's pixels"},
         {"resolutionX", Type::Integer, "", 1, 65'535, kAutomatic,
          "For a model: pixels across the panel; auto is 2560, or what fits"},
         {"resolutionY", Type::Integer, "", 1, 65'535, kAutomatic,
          "The same from front to back; auto is 1620"},
         {"mirror", Type::Boolean, "", 0, 1, "false", "For a model: draw it as seen from below"},
         {"layerHeight", Type::Number, "mm", 0.005, 2, "0.05", "Height of a layer"},
         {"exposure", Type::Number, "s", 0.1, 600, "2.5", "Light on each layer"},
         {"bottomExposure", Type::Number, "s", 0.1, 600, "25", "Light on the first layers"},
         {"bottomCount", Type::Integer, "", 0, 1000, "5", "How many those are"},
         {"liftHeight", Type::Number, "mm", 0, 100, "6", "After each layer; for an SL1 too"},
         {"liftSpeed", Type::Number, "mm/min", 1, 10'000, "60", "Speed of that lift"},
         {"returnSpeed", Type::Number, "mm/min", 1, 10'000, "150", "Speed of the way back"}});
    scope.add(
        "Rest",
        {{"tMax", Type::Number, "s", 0, 3600, "30",
          "The rest before the first layer, under the whole plate", "", "Longest rest"},
         {"tMin", Type::Number, "s", 0, 3600, "1", "No rest is shorter", "", "Shortest rest"},
         {"channel", Type::Integer, "", 1, 255, "5",
          "A gap of so many layers no longer resists the resin"},
         {"method", Type::Choice, "", 0, 0, "relax",
          "Both give the same result, and relax is faster on all but mazes", "relax dijkstra"}});
    return scope;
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
        generatorScope("spin", "0.8", "0.85",
                       {{"Wall and floor", spinSettings()},
                        {"Decoration", decorationSettings()},
                        {"Pace", paceSettings()}}),
        generatorScope("pipe", "0.4", "1", {{"Pipe", pipeSettings()}}),
        generatorScope("hole", "0.4", "1", {{"Hole", holeSettings()}}),
        sliceScope(),
        restScope(),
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
    const std::string folded = foldName(name);
    const auto found = std::ranges::find_if(scope.settings, [&](const Setting& row) {
        return foldName(row.name) == folded ||
               (!row.alias.empty() && foldName(row.alias) == folded);
    });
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
