#include "core/slicer/planar/options.h"

#include <fmt/core.h>

#include "core/settings/config.h"
#include "core/settings/slice_table.h"
#include "core/settings/table.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"
#include "core/toolpath/toolpath.h"

namespace spinneret::slicer {
namespace {

using settings::Settings;

constexpr double kNozzlesInLine = 1.125;
constexpr double kWidestLineInNozzles = 3;
/// In mm. A smaller one would topple.
constexpr double kSmallestTower = 5;
constexpr std::size_t kMostModifiers = 100;

/// The table lists a setting's choices in the order of their enum.
template <typename Enum>
Enum choiceOf(const Settings& settings, std::string_view name) {
    const auto choices = text::split(settings::findSetting(settings.scope(), name)->choices, " ");
    return static_cast<Enum>(std::ranges::find(choices, settings.choice(name)) - choices.begin());
}

double ofNozzle(const Settings& settings, std::size_t tool, std::string_view name) {
    return settings.number(fmt::format("nozzle_{}_{}", tool, name));
}

std::size_t checkedTool(const Settings& settings, std::string_view name, double tool) {
    if (!settings.isDefault("extruder_count") && tool >= settings.number("extruder_count")) {
        throw InputError(fmt::format(
            "{} names nozzle {:g}, and extruder_count is {:g}. Nozzles are counted from 0.", name,
            tool, settings.number("extruder_count")));
    }
    return static_cast<std::size_t>(tool);
}

std::optional<std::size_t> toolUnlessDefault(const Settings& settings, std::string_view name) {
    const double tool = settings.number(name);
    return tool < 0 ? std::nullopt : std::optional(checkedTool(settings, name, tool));
}

Bed bedOf(const Settings& settings) {
    const Vec3 size{settings.number("bed_size_x"), settings.number("bed_size_y"),
                    settings.number("bed_size_z")};
    return {size,
            {settings.numberUnlessAutomatic("bed_center_x").value_or(size.x / 2),
             settings.numberUnlessAutomatic("bed_center_y").value_or(size.y / 2)},
            settings.choice("bed_geometry") == "Cylindrical"};
}

Speeds speedsOf(const Settings& settings) {
    const auto speedOr = [&](std::string_view name, double absent) {
        return settings.number(name) > 0 ? settings.number(name) : absent;
    };
    const double usual = settings.number("feed_rate");
    return {.usual = usual,
            .externalPerimeter = speedOr("outer_shell_speed", speedOr("shell_speed", usual)),
            .perimeter = speedOr("shell_speed", usual),
            .infill = speedOr("infill_speed", usual),
            .top = speedOr("top_speed", usual),
            .bridge = speedOr("bridge_speed", usual / 2),
            .firstLayer = speedOr("first_layer_speed", usual / 2),
            .slowest = settings.number("min_speed")};
}

void readRegion(std::string_view written, Modifier& modifier) {
    const auto words = text::split(written, " \t,=");
    std::vector<double> numbers;
    for (std::size_t index = 1; index < words.size(); ++index) {
        const auto number = text::parseNumber(words[index]);
        numbers.push_back(number && std::abs(*number) < 1e9 ? *number : NAN);
    }
    const std::string kind =
        words.empty() ||
                std::ranges::any_of(numbers, [](double number) { return std::isnan(number); })
            ? ""
            : text::toLower(words.front());
    if (kind == "box" && numbers.size() == 6) {
        modifier.box.emplace();
        modifier.box->include({numbers[0], numbers[1], numbers[2]});
        modifier.box->include({numbers[3], numbers[4], numbers[5]});
    } else if (kind == "mesh" && numbers.size() == 1 && numbers.front() >= 1) {
        modifier.file = static_cast<std::size_t>(numbers.front()) - 1;
    } else {
        throw InputError(
            fmt::format("{} is no region. Write box X,Y,Z X,Y,Z: or mesh 1: before the settings.",
                        text::quote(written)));
    }
}

Modifier readModifier(std::string_view written, const Settings& base) {
    Modifier modifier;
    readRegion(text::takeUntil(written, ':'), modifier);
    Settings own = base;
    Warnings none;
    for (const std::string_view assignment : text::split(written, ",")) {
        const settings::Entry entry = settings::readAssignment(assignment, "after the colon");
        const settings::Setting* setting = settings::findSetting(base.scope(), entry.name);
        const std::string_view name = setting == nullptr ? "" : setting->name;
        own.apply({&entry, 1}, none);
        if (name == "shell_count") {
            modifier.perimeters = static_cast<std::size_t>(own.number(name));
        } else if (name == "infill_density") {
            modifier.density = own.number(name) / 100;
        } else if (name == "infill_type") {
            modifier.pattern = choiceOf<Pattern>(own, name);
        } else if (name == "default_nozzle") {
            modifier.tool = checkedTool(base, name, own.number(name));
        } else {
            throw InputError(
                fmt::format("{} cannot change by region. These can: shell_count, infill_density, "
                            "infill_type and default_nozzle.",
                            text::quote(entry.name)));
        }
    }
    return modifier;
}

std::vector<Modifier> readModifiers(const Settings& settings) {
    std::vector<Modifier> modifiers;
    withPlace("modifiers", [&] {
        for (const std::string_view written : text::split(settings.choice("modifiers"), "[;]")) {
            if (modifiers.size() == kMostModifiers) {
                throw LimitError(
                    fmt::format("there are more than the limit of {}.", kMostModifiers));
            }
            modifiers.push_back(readModifier(text::unquote(written), settings));
        }
    });
    return modifiers;
}

}  // namespace

bool Bed::holds(const Vec2& fromCentre) const {
    const Vec2 share{2 * std::abs(fromCentre.x) / (size.x + 1e-3),
                     2 * std::abs(fromCentre.y) / (size.y + 1e-3)};
    return round ? dot(share, share) <= 1 : std::max(share.x, share.y) <= 1;
}

std::string Bed::describe() const {
    return fmt::format("{}{:g} x {:g} mm", round ? "round, " : "", size.x, size.y);
}

Options::Options(Settings given)
    : settings(std::move(given)),
      bed(bedOf(settings)),
      layerHeight(settings.number("layer_height")),
      firstLayerHeight(settings.numberUnlessAutomatic("first_layer_height").value_or(layerHeight)),
      defaultTool(checkedTool(settings, "default_nozzle", settings.number("default_nozzle"))),
      infillTool(toolUnlessDefault(settings, "infill_nozzle")),
      supportTool(toolUnlessDefault(settings, "support_nozzle").value_or(defaultTool)),
      build{count("shell_count"), choiceOf<Pattern>(settings, "infill_type"),
            settings.number("infill_density") / 100},
      modifiers(readModifiers(settings)),
      speeds(speedsOf(settings)),
      seam(settings.flag("random_starts") && settings.isDefault("seam")
               ? Seam::Random
               : choiceOf<Seam>(settings, "seam")),
      support(choiceOf<SupportKind>(settings, "support_type")),
      adhesion(choiceOf<AdhesionType>(settings, "adhesion_type")),
      holeCompensation(choiceOf<HoleCompensation>(settings, "holeCompensation")),
      engine(kEngineNames.find(text::toLower(settings.choice("engine"))).value_or(Engine::Mesh)) {
    for (std::size_t tool = 0; tool < settings::kNozzles; ++tool) {
        const double nozzle = ofNozzle(settings, tool, "diam");
        const double maxSpeed = ofNozzle(settings, tool, "max_speed");
        tools.push_back(
            {nozzle, settings.numberUnlessAutomatic("line_width").value_or(kNozzlesInLine * nozzle),
             maxSpeed > 0 ? maxSpeed : INFINITY});
    }
    for (const double tool : settings.list("volume_nozzles")) {
        checkedTool(settings, "volume_nozzles", tool);
    }
    requireUsable(defaultTool);
    if (const double tower = settings.number("prime_tower_size");
        tower > 0 && tower < kSmallestTower) {
        throw InputError(fmt::format("prime_tower_size must be at least {:g} mm, or 0 for none.",
                                     kSmallestTower));
    }
    if (settings.flag("adaptive_layers") &&
        settings.number("minLayer") > settings.number("maxLayer")) {
        throw InputError("minLayer is above maxLayer.");
    }
}

void Options::requireUsable(std::size_t tool) const {
    const double tallest = std::min(tools[tool].nozzle, tools[tool].lineWidth);
    const auto require = [&](std::string_view name, double height) {
        if (height > tallest) {
            throw InputError(fmt::format(
                "{} is {:g} mm, which is too tall for a nozzle of {:g} mm and lines of {:g} mm.",
                name, height, tools[tool].nozzle, tools[tool].lineWidth));
        }
    };
    if (tools[tool].lineWidth > kWidestLineInNozzles * tools[tool].nozzle) {
        throw InputError(
            fmt::format("line_width is {:g} mm, which is too wide for a nozzle of {:g} mm.",
                        tools[tool].lineWidth, tools[tool].nozzle));
    }
    require("layer_height", layerHeight);
    require("first_layer_height", firstLayerHeight);
    require("maxLayer", settings.flag("adaptive_layers") ? settings.number("maxLayer") : 0);
}

ExtrusionSize Options::extrusionOf(std::size_t tool, double height) const {
    const double width = tools[tool].lineWidth;
    // Even numbers, so that offsets by half of one stay on the grid.
    return {2 * std::round(width * kPerMm / 2),
            2 * std::round(toolpath::extrusionPitch(width, height) * kPerMm / 2)};
}

std::size_t Options::toolOfVolume(std::size_t volume) const {
    const std::vector<double>& listed = settings.list("volume_nozzles");
    if (!listed.empty()) {
        return volume < listed.size() ? static_cast<std::size_t>(listed[volume]) : defaultTool;
    }
    // A nozzle that is named for support or infill holds a material for just that.
    std::vector<std::size_t> free{defaultTool};
    for (std::size_t tool = 0; tool < std::min(count("extruder_count"), tools.size()); ++tool) {
        if (tool != defaultTool && tool != supportTool && tool != infillTool) {
            free.push_back(tool);
        }
    }
    return free[volume % free.size()];
}

toolpath::EmitterOptions Options::machine(const std::vector<std::size_t>& used) const {
    const bool retracts = settings.flag("retract_enable");
    toolpath::EmitterOptions machine{
        .bedTemp = settings.number("bed_temp"),
        .height = bed.size.z,
        .extrusionFactor = settings.number("extrusion_factor"),
        .travelSpeed = 60 * settings.number("travel_rate_xy"),
        .liftSpeed = 60 * settings.number("travel_rate_z"),
        .retractLength = retracts ? settings.number("retract_dist") : 0,
        .retractSpeed = 60 * std::max(settings.number("retract_speed"), 1.0),
        .retractLift = retracts ? settings.number("retract_lift") : 0,
        .changeRetractLength = retracts ? settings.number("retract_extruder") : 0,
        .listsSettings = settings.flag("gcode_comments")};
    for (const std::size_t tool : used) {
        machine.tools[tool] = {
            ofNozzle(settings, tool, "filament"),
            ofNozzle(settings, tool, "temp"),
            {ofNozzle(settings, tool, "xoff"), ofNozzle(settings, tool, "yoff"), 0}};
    }
    return machine;
}

}  // namespace spinneret::slicer
