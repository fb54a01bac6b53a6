#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/base/limits.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "server/model/json.h"
#include "server/model/problem.h"
#include "server/pipeline/slicing/engines.h"

namespace spinneret::slicing {
namespace {

/// The engine reads only the leaves. Their parents are for Cura's own formulas.
void addLeaves(const Json& group, std::vector<EngineSetting>& settings) {
    for (const auto& item : group.items()) {
        const Json& setting = item.value();
        if (setting.contains("children")) {
            addLeaves(setting["children"], settings);
        } else if (setting.contains("default_value")) {
            const Json& initial = setting["default_value"];
            settings.push_back(
                {item.key(), initial.is_string() ? initial.get<std::string>() : dumpJson(initial),
                 setting.value("description", "")});
        }
    }
}

/// Returns the file that it inherits from, if any.
fs::path addDefinition(const fs::path& path, std::vector<EngineSetting>& settings) {
    const auto refuse = [&](const std::exception& error) {
        return InputError(fmt::format("{} is not one of Cura's definitions. {}", path.string(),
                                      text::printable(error.what())));
    };
    try {
        const Json definition = parseJson(readWhole(path, limits::kBlockBytes));
        addLeaves(definition.value("settings", Json::object()), settings);
        return definition.contains("inherits")
                   ? path.parent_path() / (definition.value("inherits", "") + ".def.json")
                   : fs::path();
    } catch (const Json::exception& error) {
        throw refuse(error);
    } catch (const Problem& problem) {
        throw refuse(problem);
    } catch (const std::system_error& error) {
        throw refuse(error);
    }
}

std::vector<EngineSetting> listCuraSettings(const ExternalSlicer& engine) {
    std::vector<EngineSetting> settings;
    for (const std::string& word : engine.words) {
        fs::path path = word;
        for (int depth = 0; path.extension() == ".json" && depth < limits::kNestingDepth; ++depth) {
            path = addDefinition(path, settings);
        }
    }
    return settings;
}

/// The engine works out none of Cura's formulas, so each value that follows from another is set.
SlicerAdapter::Values translateForCura(const slicer::Options& options,
                                       const toolpath::Scripts& scripts) {
    const settings::Settings& ours = options.settings;
    const slicer::Options::Tool& tool = options.tools.front();
    const toolpath::EmitterOptions machine = options.machine({0});
    SlicerAdapter::Values values;
    const auto setWord = [&](std::string_view names, const std::string& word) {
        for (const std::string_view name : text::split(names, " ")) {
            values.emplace_back(name, word);
        }
    };
    const auto set = [&](std::string_view names, double value) {
        setWord(names, text::formatDecimal(value, 4));
    };
    const auto setFlag = [&](std::string_view names, bool flag) {
        setWord(names, flag ? "true" : "false");
    };
    const auto setSpeed = [&](std::string_view names, double speed) {
        set(names, std::min(speed, tool.maxSpeed));
    };
    set("machine_width", options.bed.size.x);
    set("machine_depth", options.bed.size.y);
    set("machine_height", machine.height);
    // It would add half of the bed to a model that stands in its place already.
    set("mesh_position_x", -options.bed.size.x / 2);
    set("mesh_position_y", -options.bed.size.y / 2);
    setFlag("center_object machine_center_is_zero", false);
    setFlag("machine_heated_bed", true);
    set("machine_nozzle_size", tool.nozzle);
    set("material_diameter", ours.number("nozzle_0_filament"));
    set("material_print_temperature material_print_temperature_layer_0 "
        "material_initial_print_temperature material_final_print_temperature",
        ours.number("nozzle_0_temp"));
    set("material_bed_temperature material_bed_temperature_layer_0", machine.bedTemp);
    set("wall_0_material_flow wall_x_material_flow skin_material_flow infill_material_flow "
        "support_material_flow",
        100 * machine.extrusionFactor);
    set("layer_height infill_sparse_thickness support_infill_sparse_thickness",
        options.layerHeight);
    set("layer_height_0", options.firstLayerHeight);
    set("wall_line_width_0 wall_line_width_x skin_line_width infill_line_width support_line_width "
        "skirt_brim_line_width",
        tool.lineWidth);
    set("wall_line_count", ours.number("shell_count"));
    set("top_layers", ours.number("top_layers"));
    set("bottom_layers initial_bottom_layers", ours.number("bottom_layers"));
    setFlag("outer_inset_first", ours.flag("outerWallFirst"));

    constexpr std::array kPatterns{"lines", "grid", "triangles", "trihexagon", "gyroid"};
    constexpr std::array kLineFamilies{1, 2, 3, 3, 1};
    const auto pattern =
        options.build.density < 1 ? static_cast<std::size_t>(options.build.pattern) : 0;
    setWord("infill_pattern", kPatterns.at(pattern));
    set("infill_line_distance",
        options.build.density > 0
            ? kLineFamilies.at(pattern) * tool.lineWidth / options.build.density
            : 0);
    setSpeed("speed_wall_x", options.speeds.perimeter);
    setSpeed("speed_wall_0", options.speeds.externalPerimeter);
    setSpeed("speed_infill speed_topbottom", options.speeds.infill);
    setSpeed("speed_print_layer_0 skirt_brim_speed", options.speeds.firstLayer);
    setSpeed("speed_support_infill", options.speeds.usual);
    set("speed_travel speed_travel_layer_0", machine.travelSpeed / 60);
    set("speed_slowdown_layers", 1);
    setFlag("retraction_enable", machine.retractLength > 0);
    set("retraction_amount", machine.retractLength);
    set("retraction_retract_speed retraction_prime_speed", machine.retractSpeed / 60);
    setFlag("retraction_hop_enabled", machine.retractLift > 0);
    set("retraction_hop", machine.retractLift);
    set("cool_min_layer_time", ours.number("min_layer_time"));
    set("cool_min_speed", options.speeds.slowest);
    set("cool_fan_speed_min cool_fan_speed_max", ours.number("cool_fan_speed_max"));
    setFlag("support_enable", options.support != slicer::SupportKind::None);
    setWord("support_type",
            options.support == slicer::SupportKind::External ? "buildplate" : "everywhere");
    set("support_angle", ours.number("overhang_angle"));
    constexpr std::array kAdhesions{"skirt", "brim", "raft"};
    setWord("adhesion_type", kAdhesions.at(static_cast<std::size_t>(options.adhesion)));
    set("skirt_line_count",
        ours.numberUnlessAutomatic("skirt_layers") == 0 ? 0 : ours.number("skirt_lines"));
    set("brim_line_count", std::ceil(ours.number("brim_width") / tool.lineWidth));
    setWord("machine_start_gcode", scripts.start.value());
    if (scripts.end) {
        setWord("machine_end_gcode", *scripts.end);
    }
    return values;
}

std::vector<std::string> curaArguments(const ExternalSlicer& engine,
                                       const SlicerAdapter::Values& values, const fs::path& model,
                                       const fs::path& output) {
    std::vector<std::string> words = engine.words;
    words.insert(words.begin() + 1, "slice");
    // Once for the machine, and once for its extruder, whose definition has defaults of its own.
    for (const char* next : {"-e0", "-l"}) {
        for (const auto& [name, value] : values) {
            words.insert(words.end(), {"-s", fmt::format("{}={}", name, value)});
        }
        words.emplace_back(next);
    }
    words.insert(words.end(), {model, "-o", output});
    return words;
}

}  // namespace

const SlicerAdapter kCuraEngine{listCuraSettings, translateForCura, curaArguments};

}  // namespace spinneret::slicing
