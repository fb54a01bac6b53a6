#include "server/pipeline/slicing/engines.h"

#include <fmt/format.h>

#include "core/analysis/analysis.h"
#include "core/base/limits.h"
#include "core/runtime/process.h"
#include "core/settings/config.h"
#include "core/settings/table.h"
#include "core/slicer/nonplanar/layout.h"
#include "core/slicer/planar/other_slicer_scripts.h"
#include "core/text/strings.h"

namespace spinneret::slicing {
namespace {

const SlicerAdapter& adapterOf(const ExternalSlicer& engine) {
    return engine.kind == ExternalSlicer::Kind::PrusaSlicer ? kPrusaSlicer : kCuraEngine;
}

bool isHarmless(const EngineSetting& setting) {
    constexpr std::array kBarred{"code",   "post_process", "output",        "host",
                                 "custom", "notes",        "extrusion_axis"};
    return std::ranges::none_of(
        kBarred, [&](const char* part) { return text::contains(setting.name, part); });
}

SlicerAdapter::Values readOwnValues(const ExternalSlicer& engine, std::string_view written) {
    const auto isPlain = [](char c) {
        return text::isLetter(c) || text::isDigit(c) || text::contains(" .,%_+-", {&c, 1});
    };
    const std::vector<EngineSetting> known =
        written.empty() ? std::vector<EngineSetting>() : settingsOf(engine);
    SlicerAdapter::Values values;
    for (const std::string_view assignment : text::split(written, ";")) {
        const settings::Entry entry = settings::readAssignment(assignment, "engine_settings");
        const auto setting = std::ranges::find(
            known, settings::foldName(entry.name),
            [](const EngineSetting& each) { return settings::foldName(each.name); });
        if (setting == known.end()) {
            throw InputError(
                fmt::format("engine_settings: {} has no setting {} that a job may set. `spinneret "
                            "settings {}` lists them.",
                            engine.name, text::quote(entry.name), engine.name));
        }
        if (!std::ranges::all_of(entry.text, isPlain)) {
            throw InputError(fmt::format("engine_settings: {} must be a number or a word, not {}.",
                                         setting->name, text::quote(entry.text)));
        }
        values.emplace_back(setting->name, entry.text);
    }
    return values;
}

/// The others would draw it off the bed.
slicer::Options withSkirtThatFits(slicer::Options options, const slicer::Scene& scene) {
    const settings::Settings& ours = options.settings;
    const double reach = ours.number("skirt_outset") +
                         (ours.number("skirt_lines") + 1) * options.tools.front().lineWidth;
    const slicer::Vec2 corner{scene.bounds.max.x + std::abs(scene.offCentre.x) + reach,
                              scene.bounds.max.y + std::abs(scene.offCentre.y) + reach};
    if (!options.bed.holds(corner) ||
        (options.adhesion != slicer::AdhesionType::None && ours.isDefault("skirt_layers"))) {
        options.settings.set("skirt_layers", 0.0, "the bed");
    }
    return options;
}

void requireOnBed(const ExternalSlicer& engine, const fs::path& gcode, const slicer::Bed& bed) {
    FileSource source(gcode);
    const Box plastic = analysis::analyze(source, engine.name + "'s G-code", {}).part.box;
    const double beyond = std::max({bed.centre.x - plastic.min.x - bed.size.x / 2,
                                    plastic.max.x - bed.centre.x - bed.size.x / 2,
                                    bed.centre.y - plastic.min.y - bed.size.y / 2,
                                    plastic.max.y - bed.centre.y - bed.size.y / 2});
    if (beyond > 0) {
        throw InputError(
            fmt::format("The slicer {} lays plastic {:.1f} mm off the bed. Use a smaller brim or "
                        "raft, or scale the model down.",
                        engine.name, beyond));
    }
    if (plastic.max.z > bed.size.z + toolpath::kResolution) {
        throw InputError(
            fmt::format("The slicer {} lays plastic at z = {:g}, and the printer takes {:g} mm. Do "
                        "without a raft, or scale the model down.",
                        engine.name, plastic.max.z, bed.size.z));
    }
}

}  // namespace

std::vector<EngineSetting> settingsOf(const ExternalSlicer& engine) {
    std::vector<EngineSetting> all = adapterOf(engine).listSettings(engine);
    std::erase_if(all, std::not_fn(isHarmless));
    return all;
}

const ExternalSlicer* findEngine(const settings::Settings& settings, const ServerConfig& config) {
    const std::string name = text::toLower(settings.choice("engine"));
    std::vector<std::string_view> names(slicer::kEngineNames.names.begin(),
                                        slicer::kEngineNames.names.end());
    for (const ExternalSlicer& engine : config.engines) {
        if (text::toLower(engine.name) == name) {
            if (!nonplanar::isOrdinary(settings)) {
                throw InputError(
                    fmt::format("engine is {}, which makes only level layers.", engine.name));
            }
            return &engine;
        }
        names.emplace_back(engine.name);
    }
    if (!slicer::kEngineNames.find(name)) {
        throw InputError(
            fmt::format("engine must be one of {}, not {}. Other slicers are named in the server's "
                        "config file.",
                        fmt::join(names, ", "), text::quote(name)));
    }
    if (!settings.choice("engine_settings").empty()) {
        throw InputError("engine_settings is for another slicer, which engine would name.");
    }
    return nullptr;
}

void sliceWith(const ExternalSlicer& engine, const slicer::Scene& scene,
               const slicer::Options& options, const toolpath::Scripts& scripts,
               const fs::path& scratch, ByteSink& sink) {
    if (!options.modifiers.empty() || options.count("extruder_count") > 1 ||
        options.defaultTool + options.supportTool + options.infillTool.value_or(0) > 0) {
        throw InputError(fmt::format(
            "engine is {}, which gets neither modifiers nor further nozzles.", engine.name));
    }
    const SlicerAdapter& adapter = adapterOf(engine);
    const toolpath::Scripts code = slicer::scriptsForOtherSlicer(scene, options, scripts);
    SlicerAdapter::Values values = adapter.translate(withSkirtThatFits(options, scene), code);
    for (auto& own : readOwnValues(engine, options.settings.choice("engine_settings"))) {
        std::erase_if(values, [&](const auto& value) { return value.first == own.first; });
        values.push_back(std::move(own));
    }
    const fs::path model = scratch / "model.stl";
    const fs::path output = scratch / "model.gcode";
    AtomicFile placed(model);
    slicer::writeScene(scene, options, placed);
    placed.commit();

    // Whoever started this process limits its time, and ends its whole group.
    const Program program{.words = adapter.argumentsFor(engine, values, model, output),
                          .folder = scratch,
                          .timeLimit = std::chrono::days(1),
                          .largestFile = limits::kJobBytes,
                          .sharesGroup = true};
    auto failure = runProgram(program, {});
    if (!failure && (!fs::exists(output) || fs::is_empty(output))) {
        failure = "wrote no G-code" + logTailOf(program);
    }
    if (failure) {
        throw InputError(fmt::format("The slicer {} {}", engine.name, *failure));
    }
    requireOnBed(engine, output, options.bed);
    sink.write(fmt::format(
        "; sliced by {} for Spinneret\n; filament_type = {}\n; nozzle_diameter = {:g}\n",
        engine.name, options.settings.choice("filament_type"), options.tools.front().nozzle));
    FileSource gcode(output);
    copyAll(gcode, sink);
    // Its own end code may leave the bed hot.
    sink.write(slicer::kHeatersOffCode);
}

}  // namespace spinneret::slicing
