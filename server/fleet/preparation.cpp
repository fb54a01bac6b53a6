#include "server/fleet/preparation.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/limits.h"
#include "core/gcode/checked_source.h"
#include "core/settings/config.h"
#include "server/fleet/upload.h"
#include "server/fleet/workbench.h"

namespace spinneret::fleet {
namespace {

/// A packed file up to this size is unpacked on upload, so that damage is reported at once.
constexpr std::uint64_t kCheckedWhole = 16 * limits::kMiB;
constexpr const char* kGenerated = "generated.gcode";
/// Made only if the upload cannot be sent as it is.
constexpr const char* kProcessed = "processed.gcode";

struct Discard : ByteSink {
    void write(std::string_view) override {}
};

void checkReadyFile(const fs::path& folder, const store::Recipe& recipe) {
    const container::OpenedJob job = openUpload(folder, recipe, {});
    gcode::CheckedSource gcode(*job.gcode, recipe.inputNames.at(kReadyRole));
    if (job.converted && fs::file_size(folder / kReadyRole) <= kCheckedWhole) {
        Discard discard;
        copyAll(gcode, discard);
    }
}

void applyChain(std::vector<ChainStep> steps, Workbench& bench, Warnings& warnings) {
    const auto flattens = [](const ChainStep& step) {
        return step.kind == ChainStep::Kind::Lines;
    };
    for (auto step = steps.begin(); step != steps.end(); ++step) {
        // Arcs that are only cut up again would bend the path for nothing.
        if (step->kind != ChainStep::Kind::Weld || std::none_of(step, steps.end(), flattens)) {
            bench.apply(*step, warnings);
        }
    }
}

}  // namespace

generator::Plan makePlan(const fs::path& folder, const store::Recipe& recipe,
                         const std::optional<MachineLimits>& machine, Warnings& warnings,
                         generator::Purpose purpose) {
    generator::Inputs inputs;
    for (const auto& [role, name] : recipe.inputNames) {
        inputs[role] = {name, readWhole(folder / role, inputLimit(role))};
    }
    const generator::Generator& generator = generator::findGenerator(recipe.generator);
    settings::Settings settings(generator.scope());
    for (const char* role : {"config", "settings"}) {
        if (const auto file = inputs.find(role); file != inputs.end()) {
            settings.apply(settings::readConfig(file->second), warnings);
        }
    }
    if (machine) {
        settings.fitTo(*machine, warnings);
    }
    return {generator, std::move(settings), inputs, warnings, purpose};
}

fs::path gcodePath(const fs::path& folder, const store::Recipe& recipe) {
    if (!recipe.generator.empty()) {
        return folder / kGenerated;
    }
    return folder / (fs::exists(folder / kProcessed) ? kProcessed : kReadyRole);
}

container::OpenedJob openUpload(const fs::path& folder, const store::Recipe& recipe,
                                const std::stop_token& stop) {
    return container::openJob(std::make_unique<StoppableFile>(folder / kReadyRole, stop),
                              recipe.inputNames.at(kReadyRole), recipe.plate);
}

std::optional<MachineLimits> checkInputs(const fs::path& folder, const store::Recipe& recipe,
                                         std::span<const MachineLimits> machines) {
    Warnings ignored;
    if (recipe.generator.empty()) {
        checkReadyFile(folder, recipe);
        return std::nullopt;
    }
    if (machines.empty()) {
        makePlan(folder, recipe, std::nullopt, ignored);
        return std::nullopt;
    }
    try {
        makePlan(folder, recipe, machines.front(), ignored);
        return machines.front();
    } catch (const InputError&) {
        if (machines.size() == 1) {
            throw;
        }
    }
    return checkInputs(folder, recipe, machines.subspan(1));
}

gcode::Analysis prepare(const fs::path& folder, const store::Recipe& recipe, const Target& target,
                        const motion::Limits& limits, const ServerConfig& config,
                        const std::stop_token& stop) {
    const bool ready = recipe.generator.empty();
    const std::string name = ready ? recipe.inputNames.at(kReadyRole) : "The generated G-code";
    Workbench bench(folder, ready ? folder / kReadyRole : "", config.reserveBytes, stop);
    Warnings warnings;
    container::OpenedJob upload;
    if (ready) {
        upload = openUpload(folder, recipe, stop);
    } else {
        const generator::Plan plan = makePlan(folder, recipe, target.machine, warnings);
        bench.write([&](ByteSink& sink) { plan.writeGcode(sink); });
    }
    if (upload.converted) {
        bench.write([&](ByteSink& sink) { copyAll(*upload.gcode, sink); });
    }
    applyChain(readChain(target.chain, config), bench, warnings);

    StoppableFile source = bench.read();
    gcode::Analysis analysis = gcode::analyze(source, name, limits);
    const auto tooLong =
        std::ranges::find(analysis.findings, gcode::Topic::TooLong, &gcode::Finding::topic);
    if (tooLong != analysis.findings.end()) {
        throw InputError(fmt::format("{} line {}: {}", name, tooLong->line, tooLong->message));
    }
    container::addFacts(upload, analysis);
    if (!recipe.material.empty()) {
        analysis.metadata.material = recipe.material;
        analysis.metadata.materialLine = 0;
    }
    for (std::string& warning : warnings) {
        analysis.findings.push_back({gcode::Level::Warning, 0, std::move(warning)});
    }
    bench.keepAs(folder / (ready ? kProcessed : kGenerated));
    return analysis;
}

gcode::Analysis retime(const fs::path& gcode, gcode::Analysis analysis,
                       const motion::Limits& limits, const std::stop_token& stop) {
    StoppableFile source(gcode, stop);
    gcode::Analysis timed = gcode::analyze(source, "The job", limits);
    timed.findings = std::move(analysis.findings);
    timed.metadata = analysis.metadata;
    timed.plates = analysis.plates;
    return timed;
}

}  // namespace spinneret::fleet
