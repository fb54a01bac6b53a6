#include <fmt/core.h>

#include "core/base/limits.h"
#include "core/runtime/process.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "server/pipeline/slicing/engines.h"

namespace spinneret::slicing {
namespace {

std::vector<EngineSetting> askForHelp(const ExternalSlicer& engine, const std::string& option) {
    const TemporaryFolder folder(fs::temp_directory_path());
    const Program program{{engine.words.front(), option},
                          folder.path(),
                          std::chrono::minutes(1),
                          limits::kConfigBytes};
    if (const auto failure = runProgram(program, {})) {
        throw InputError(fmt::format("The slicer {} {}", engine.name, *failure));
    }
    return readPrusaHelp(readWhole(program.log(), limits::kConfigBytes));
}

std::vector<EngineSetting> listPrusaSettings(const ExternalSlicer& engine) {
    const std::vector<EngineSetting> actions = askForHelp(engine, "--help");
    std::vector<EngineSetting> settings = askForHelp(engine, "--help-fff");
    std::erase_if(settings, [&](const EngineSetting& setting) {
        return std::ranges::count(actions, setting.name, &EngineSetting::name) > 0;
    });
    return settings;
}

std::string escapedForIni(std::string_view code) {
    std::string escaped;
    for (const char c : code) {
        escaped +=
            c == '\n' || c == '\\' ? std::string{'\\', c == '\n' ? 'n' : c} : std::string(1, c);
    }
    return escaped;
}

SlicerAdapter::Values translateForPrusa(const slicer::Options& options,
                                        const toolpath::Scripts& scripts) {
    const settings::Settings& ours = options.settings;
    const slicer::Options::Tool& tool = options.tools.front();
    const toolpath::EmitterOptions machine = options.machine({0});
    SlicerAdapter::Values values;
    const auto set = [&](std::string_view names, double value) {
        for (const std::string_view name : text::split(names, " ")) {
            values.emplace_back(name, text::formatDecimal(value, 4));
        }
    };
    const auto setSpeed = [&](std::string_view names, double speed) {
        set(names, std::min(speed, tool.maxSpeed));
    };
    const auto setFlag = [&](std::string_view names, bool flag) {
        set(names, flag ? 1 : 0);
    };
    set("layer_height", options.layerHeight);
    set("first_layer_height", options.firstLayerHeight);
    set("extrusion_width first_layer_extrusion_width perimeter_extrusion_width "
        "external_perimeter_extrusion_width infill_extrusion_width solid_infill_extrusion_width "
        "top_infill_extrusion_width support_material_extrusion_width",
        tool.lineWidth);
    set("nozzle_diameter", tool.nozzle);
    set("filament_diameter", ours.number("nozzle_0_filament"));
    set("temperature first_layer_temperature", ours.number("nozzle_0_temp"));
    set("bed_temperature first_layer_bed_temperature", machine.bedTemp);
    set("extrusion_multiplier", machine.extrusionFactor);
    set("max_print_height", std::min(machine.height, 1200.0));
    set("perimeters", ours.number("shell_count"));
    set("top_solid_layers", ours.number("top_layers"));
    set("bottom_solid_layers", ours.number("bottom_layers"));
    setFlag("external_perimeters_first", ours.flag("outerWallFirst"));
    setSpeed("perimeter_speed gap_fill_speed", options.speeds.perimeter);
    setSpeed("external_perimeter_speed small_perimeter_speed", options.speeds.externalPerimeter);
    setSpeed("infill_speed solid_infill_speed", options.speeds.infill);
    setSpeed("top_solid_infill_speed", options.speeds.top);
    setSpeed("bridge_speed", options.speeds.bridge);
    setSpeed("first_layer_speed", options.speeds.firstLayer);
    setSpeed("support_material_speed", options.speeds.usual);
    set("travel_speed", machine.travelSpeed / 60);
    set("travel_speed_z", machine.liftSpeed / 60);
    set("retract_length", machine.retractLength);
    set("retract_speed", machine.retractSpeed / 60);
    set("retract_lift", machine.retractLift);
    set("slowdown_below_layer_time", std::round(ours.number("min_layer_time")));
    set("min_print_speed", options.speeds.slowest);
    set("max_fan_speed", std::round(ours.number("cool_fan_speed_max")));
    set("min_fan_speed",
        std::round(std::min(ours.number("cool_fan_speed_min"), ours.number("cool_fan_speed_max"))));
    setFlag("support_material", options.support != slicer::SupportKind::None);
    setFlag("support_material_buildplate_only", options.support == slicer::SupportKind::External);
    set("support_material_threshold", std::round(90 - ours.number("overhang_angle")));
    set("brim_width",
        options.adhesion == slicer::AdhesionType::Brim ? ours.number("brim_width") : 0);
    set("raft_layers",
        options.adhesion == slicer::AdhesionType::Raft ? ours.number("raft_layers") : 0);
    set("skirts", ours.numberUnlessAutomatic("skirt_layers") == 0 ? 0 : ours.number("skirt_lines"));
    set("skirt_distance", ours.number("skirt_outset"));

    constexpr std::array kPatterns{"rectilinear", "grid", "triangles", "honeycomb", "gyroid"};
    const slicer::Vec2 half{options.bed.size.x / 2, options.bed.size.y / 2};
    const slicer::Vec2 low = options.bed.centre - half;
    const slicer::Vec2 high = options.bed.centre + half;
    values.insert(
        values.end(),
        {{"fill_density", fmt::format("{:g}%", 100 * options.build.density)},
         {"fill_pattern",
          kPatterns.at(options.build.density < 1 ? static_cast<std::size_t>(options.build.pattern)
                                                 : 0)},
         {"bed_shape", fmt::format("{0:g}x{1:g},{2:g}x{1:g},{2:g}x{3:g},{0:g}x{3:g}", low.x, low.y,
                                   high.x, high.y)},
         {"filament_type", ours.choice("filament_type")},
         {"gcode_flavor", "marlin"},
         {"machine_limits_usage", "ignore"}});
    for (const auto& [name, code] :
         {std::pair("start_gcode", scripts.start), std::pair("end_gcode", scripts.end)}) {
        if (code) {
            values.emplace_back(name, escapedForIni(*code));
        }
    }
    return values;
}

std::vector<std::string> prusaArguments(const ExternalSlicer& engine,
                                        const SlicerAdapter::Values& values, const fs::path& model,
                                        const fs::path& output) {
    const fs::path path = model.parent_path() / "job.ini";
    AtomicFile config(path);
    for (const auto& [name, value] : values) {
        config.write(fmt::format("{} = {}\n", name, value));
    }
    config.commit();
    std::vector<std::string> words = engine.words;
    words.insert(words.end(), {"--export-gcode", "--dont-arrange", "--datadir", model.parent_path(),
                               "--load", path, "--output", output, model});
    return words;
}

}  // namespace

/// Each option is on a line that starts with " --", and goes on in indented lines.
std::vector<EngineSetting> readPrusaHelp(std::string_view help) {
    constexpr std::size_t kHelpColumn = 21;
    std::vector<EngineSetting> settings;
    for (std::string_view rest = help; !rest.empty();) {
        const std::string_view line = text::takeUntil(rest, '\n');
        if (line.starts_with(" --")) {
            std::string name(line.substr(3, line.find_first_of(" ,", 3) - 3));
            std::ranges::replace(name, '-', '_');
            settings.push_back({name});
        }
        const bool hasHelp = line.size() > kHelpColumn && line.starts_with(' ') &&
                             line[kHelpColumn - 1] == ' ' &&
                             (line[kHelpColumn - 2] == ' ' || line.size() > 2 * kHelpColumn + 10);
        if (hasHelp && !settings.empty()) {
            settings.back().help += fmt::format("{} ", line.substr(kHelpColumn));
        }
    }
    for (EngineSetting& setting : settings) {
        constexpr std::string_view kDefault = "default: ";
        if (const std::size_t at = setting.help.rfind(kDefault); at != std::string::npos) {
            std::string_view value = std::string_view(setting.help).substr(at + kDefault.size());
            setting.initial = text::takeUntil(value, ')');
        }
    }
    return settings;
}

const SlicerAdapter kPrusaSlicer{listPrusaSettings, translateForPrusa, prusaArguments};

}  // namespace spinneret::slicing
