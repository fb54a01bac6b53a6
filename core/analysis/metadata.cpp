#include "core/analysis/metadata.h"

#include <algorithm>
#include <array>

#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::analysis {
namespace {

constexpr std::size_t kLongestKey = 48;
constexpr std::size_t kLongestValue = 200;
constexpr std::size_t kLongestWord = 60;

enum class Form {
    /// A list with a number for each tool.
    ForTool,
    /// The same, to be added up.
    Sum,
    /// "1d 2h 3m 4s", "1 hours 2 minutes" or seconds.
    Duration,
    /// Read by its own rule.
    Special,
};

struct Key {
    std::string_view name;
    Form form = Form::Special;
    std::optional<double> Metadata::*field = nullptr;
    /// For a number with no unit. 0 if it needs one.
    double scale = 1;
};

// For each field, the keys that say it best come first.
// clang-format off
constexpr auto kKeys = std::to_array<Key>({
    {"total estimated time",                  Form::Duration, &Metadata::seconds},
    {"estimated printing time (normal mode)", Form::Duration, &Metadata::seconds},
    {"estimated printing time",               Form::Duration, &Metadata::seconds},
    {"time",                                  Form::Duration, &Metadata::seconds},
    {"print.time",                            Form::Duration, &Metadata::seconds},
    {"print time",                            Form::Duration, &Metadata::seconds},
    {"build time",                            Form::Duration, &Metadata::seconds},
    {"filament used [mm]",                    Form::Sum,      &Metadata::filamentMm},
    {"total filament length [mm]",            Form::Sum,      &Metadata::filamentMm},
    {"filament length",                       Form::Sum,      &Metadata::filamentMm},
    {"material length",                       Form::Sum,      &Metadata::filamentMm},
    {"filament_length_m",                     Form::Sum,      &Metadata::filamentMm, 1000},
    {"filament used",                         Form::Sum,      &Metadata::filamentMm},
    {"material#1 used",                       Form::Sum,      &Metadata::filamentMm},
    {"filament used [g]",                     Form::Sum,      &Metadata::filamentGrams},
    {"total filament weight [g]",             Form::Sum,      &Metadata::filamentGrams},
    {"plastic weight",                        Form::Sum,      &Metadata::filamentGrams},
    {"material weight",                       Form::Sum,      &Metadata::filamentGrams},
    {"filament used",                         Form::Sum,      &Metadata::filamentGrams, 0},
    {"total layer number",                    Form::Sum,      &Metadata::layers},
    {"total layers count",                    Form::Sum,      &Metadata::layers},
    {"layer_count",                           Form::Sum,      &Metadata::layers},
    {"layer count",                           Form::Sum,      &Metadata::layers},
    {"layer_height",                          Form::ForTool,  &Metadata::layerHeight},
    {"layer height",                          Form::ForTool,  &Metadata::layerHeight},
    {"layerheight",                           Form::ForTool,  &Metadata::layerHeight},
    {"filament_diameter",                     Form::ForTool,  &Metadata::filamentDiameter},
    {"filament diameter #1",                  Form::ForTool,  &Metadata::filamentDiameter},
    {"nozzle_0_filament",                     Form::ForTool,  &Metadata::filamentDiameter},
    {"filamentdiameter",                      Form::ForTool,  &Metadata::filamentDiameter},
    {"nozzle_diameter",                       Form::ForTool,  &Metadata::nozzle},
    {"nozzle diameter",                       Form::ForTool,  &Metadata::nozzle},
    {"extruder_train.0.nozzle.diameter",      Form::ForTool,  &Metadata::nozzle},
    {"nozzlediameter",                        Form::ForTool,  &Metadata::nozzle},
    {"extruderdiameter",                      Form::ForTool,  &Metadata::nozzle},
    {"nozzle_0_diam",                         Form::ForTool,  &Metadata::nozzle},
    {"nozzlesize",                            Form::ForTool,  &Metadata::nozzle},
    {"nozzle_temperature_initial_layer",      Form::ForTool,  &Metadata::nozzleTemp},
    {"first_layer_temperature",               Form::ForTool,  &Metadata::nozzleTemp},
    {"extruder_train.0.initial_temperature",  Form::ForTool,  &Metadata::nozzleTemp},
    {"first_layer_bed_temperature",           Form::ForTool,  &Metadata::bedTemp},
    {"build_plate.initial_temperature",       Form::ForTool,  &Metadata::bedTemp},
    {"curr_bed_type"}, {"cool_plate_temp_initial_layer"}, {"eng_plate_temp_initial_layer"},
    {"hot_plate_temp_initial_layer"}, {"textured_plate_temp_initial_layer"},
    {"filament_type"}, {"filament type"}, {"filament type #1"}, {"printmaterial"},
    {"spiral_vase"}, {"spiral_mode"}, {"spiralvasemode"},
    {"dimension"}, {"material#2 used"},
});
// clang-format on

enum class Measure { Length, Weight, Other };

struct Unit {
    std::string_view name;
    Measure measure = Measure::Other;
    /// In mm or grams.
    double size = 1;
};

// clang-format off
constexpr auto kUnits = std::to_array<Unit>({
    {"mm", Measure::Length}, {"cm", Measure::Length, 10}, {"m", Measure::Length, 1000},
    {"meter", Measure::Length, 1000}, {"meters", Measure::Length, 1000},
    {"metre", Measure::Length, 1000}, {"metres", Measure::Length, 1000},
    {"g", Measure::Weight}, {"gram", Measure::Weight}, {"grams", Measure::Weight},
    {"kg", Measure::Weight, 1000},
    {"mm3"}, {"cm3"}, {"mm^3"}, {"cm^3"}, {"%"},
});
// clang-format on

/// Takes the word after a number. Null if that is no unit.
const Unit* takeUnit(std::string_view& written) {
    written = text::trim(written);
    const std::string_view word = written.substr(0, written.find_first_of(" \t()/."));
    written = text::trim(written.substr(word.size()));
    const auto* unit = std::ranges::find(kUnits, text::toLower(word), &Unit::name);
    return unit == kUnits.end() ? nullptr : unit;
}

/// The first amount of `measure` in a text such as "6.58m 19.0g". A number with no unit counts
/// `scale` times. A template that was left unfilled, or a percentage, is no number.
std::optional<double> numberIn(std::string_view written, Measure measure = Measure::Length,
                               double scale = 1) {
    for (bool first = true; const auto number = text::takeDecimal(written); first = false) {
        const Unit* unit = takeUnit(written);
        if (unit == nullptr) {
            return first && scale > 0 ? std::optional(*number * scale) : std::nullopt;
        }
        if (unit->measure == measure) {
            return *number * unit->size;
        }
    }
    return std::nullopt;
}

std::optional<double> durationIn(std::string_view written) {
    std::optional<double> seconds;
    while (const auto amount = text::takeDecimal(written)) {
        written = text::trim(written);
        const char unit = written.empty() ? 's' : written.front();
        const std::size_t order = std::string_view("smhd").find(unit);
        constexpr std::array kSecondsIn{1.0, 60.0, 3600.0, 86'400.0};
        if (order >= kSecondsIn.size()) {
            break;
        }
        seconds = seconds.value_or(0) + *amount * kSecondsIn.at(order);
        written.remove_prefix(std::min(written.find_first_of("0123456789"), written.size()));
    }
    return seconds;
}

std::string_view itemFor(std::string_view list, std::size_t tool) {
    const auto items = text::split(list, ",;|");
    return items.empty() ? "" : text::unquote(items[tool < items.size() ? tool : 0]);
}

std::optional<double> valueOf(const Key& key, std::string_view written, std::size_t tool) {
    if (key.form == Form::Duration) {
        return durationIn(text::toLower(written));
    }
    if (key.form == Form::ForTool) {
        return numberIn(itemFor(written, tool));
    }
    const Measure measure =
        key.field == &Metadata::filamentGrams ? Measure::Weight : Measure::Length;
    std::optional<double> sum;
    for (const std::string_view item : text::split(written, ",;")) {
        if (const auto number = numberIn(item, measure, key.scale)) {
            sum = sum.value_or(0) + *number;
        }
    }
    return sum;
}

/// Orca and Bambu Studio keep a bed temperature for each kind of plate.
std::string_view bedKeyFor(std::string_view plate) {
    if (plate.starts_with("Cool")) {
        return "cool_plate_temp_initial_layer";
    }
    if (plate.starts_with("Engineering")) {
        return "eng_plate_temp_initial_layer";
    }
    return plate.starts_with("Textured") ? "textured_plate_temp_initial_layer"
                                         : "hot_plate_temp_initial_layer";
}

}  // namespace

void MetadataReader::read(std::string_view line, std::uint64_t number) {
    line = text::trim(line);
    if (!text::consume(line, ";")) {
        return;
    }
    line = text::trim(line);
    // These are most of a job's comments.
    if (line.starts_with("WIDTH") || line.starts_with("WIPE") || line.starts_with("LINE_WIDTH") ||
        line.starts_with("LAYER_HEIGHT")) {
        return;
    }
    if (slicer_.empty()) {
        readSlicer(line);
    }
    if (line.starts_with("End of Gcode") || line.starts_with("EXECUTABLE_BLOCK_END")) {
        lastSummaryLine_ = number;
    }
    if (line.starts_with("SETTING_3") && text::contains(line, "magic_spiralize = True")) {
        stated_.try_emplace("spiral_vase", Stated{"1", number});
    }
    if (line.starts_with("model printing time")) {
        text::takeUntil(line, ';');
    }

    const std::size_t end = line.substr(0, kLongestKey).find_first_of("=:,");
    if (end == std::string_view::npos) {
        return;
    }
    const std::string name = text::toLower(text::trim(line.substr(0, end)));
    if (const auto* key = std::ranges::find(kKeys, name, &Key::name); key != kKeys.end()) {
        const std::string_view value = text::trim(line.substr(end + 1, kLongestValue));
        stated_.try_emplace(key->name, Stated{std::string(value), number});
        lastSummaryLine_ = number;
    }
}

void MetadataReader::readSlicer(std::string_view comment) {
    const bool named = text::consume(comment, "generated by ") ||
                       text::consume(comment, "Generated with ") ||
                       text::consume(comment, "G-Code generated by ") ||
                       text::consume(comment, "Sliced by ") || comment.starts_with("BambuStudio ");
    if (named) {
        for (const std::string_view tail : {" on ", " (Build", ","}) {
            comment = comment.substr(0, comment.find(tail));
        }
        slicer_ = text::shortName(comment, kLongestWord);
    }
}

const MetadataReader::Stated* MetadataReader::find(std::string_view key) const {
    const auto found = stated_.find(key);
    return found == stated_.end() ? nullptr : &found->second;
}

Metadata MetadataReader::finish(std::size_t tool) const {
    Metadata metadata{slicer_};
    if (const Stated* plate = find("curr_bed_type")) {
        const Stated* bed = find(bedKeyFor(plate->text));
        metadata.bedTemp = bed != nullptr ? numberIn(itemFor(bed->text, tool)) : std::nullopt;
    }
    for (const Key& key : kKeys) {
        const Stated* stated = find(key.name);
        if (stated == nullptr || key.field == nullptr || metadata.*key.field) {
            continue;
        }
        if (const auto value = valueOf(key, stated->text, tool)) {
            metadata.*key.field = value;
            metadata.nozzleLine =
                key.field == &Metadata::nozzle ? stated->line : metadata.nozzleLine;
        }
    }

    // ideaMaker gives the nozzle after the bed's three sizes, and a line to each filament.
    if (const Stated* sizes = find("dimension"); sizes != nullptr && !metadata.nozzle) {
        const auto numbers = text::split(sizes->text, " ");
        metadata.nozzle = numbers.size() > 3 ? numberIn(numbers[3]) : std::nullopt;
        metadata.nozzleLine = sizes->line;
    }
    if (const Stated* second = find("material#2 used"); second != nullptr && metadata.filamentMm) {
        *metadata.filamentMm += numberIn(second->text).value_or(0);
    }
    for (const char* key :
         {"filament_type", "filament type", "filament type #1", "printmaterial"}) {
        const Stated* stated = find(key);
        if (stated != nullptr && metadata.material.empty() && !stated->text.starts_with('{')) {
            metadata.material = text::shortName(itemFor(stated->text, tool), kLongestWord);
            metadata.materialLine = stated->line;
        }
    }
    for (const char* key : {"spiral_vase", "spiral_mode", "spiralvasemode"}) {
        metadata.vase = metadata.vase || (find(key) != nullptr && find(key)->text == "1");
    }
    return metadata;
}

}  // namespace spinneret::analysis
