#include "server/pipeline/preparation.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/limits.h"
#include "core/gcode/checked_source.h"
#include "core/geometry/mesh/read.h"
#include "core/machine/fit_settings.h"
#include "core/settings/config.h"
#include "core/slicer/nonplanar/plan.h"
#include "core/text/strings.h"
#include "server/pipeline/slicing/engines.h"
#include "server/pipeline/staging_folder.h"
#include "server/pipeline/upload.h"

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

void checkReadyFile(const fs::path& folder, const store::JobInputs& inputs) {
    if (const std::string& name = inputs.inputNames.at(kReadyRole);
        mesh::isModelName(name) && !text::toLower(name).ends_with(".3mf")) {
        throw InputError(
            fmt::format("{} is not a G-code file, but a model. To have it sliced, send it to the "
                        "queue as model.",
                        name));
    }
    const containers::OpenedJob job = openUpload(folder, inputs, {});
    gcode::CheckedSource gcode(*job.gcode, inputs.inputNames.at(kReadyRole));
    if (job.converted && fs::file_size(folder / kReadyRole) <= kCheckedWhole) {
        Discard discard;
        copyAll(gcode, discard);
    }
}

void applyChain(std::vector<ChainStep> steps, gcode::KnownRule rule, StagingFolder& staging,
                Warnings& warnings) {
    const auto flattens = [](const ChainStep& step) {
        return step.kind == ChainStep::Kind::Lines;
    };
    for (auto step = steps.begin(); step != steps.end(); ++step) {
        // Arcs that are only cut up again would bend the path for nothing.
        if (step->kind != ChainStep::Kind::Weld || std::none_of(step, steps.end(), flattens)) {
            staging.apply(*step, rule, warnings);
        }
    }
}

registry::Inputs readInputs(const fs::path& folder, const store::JobInputs& inputs,
                            std::initializer_list<const char*> roles) {
    registry::Inputs files;
    for (const char* role : roles) {
        if (const auto name = inputs.inputNames.find(role); name != inputs.inputNames.end()) {
            files[role] = {name->second, readWhole(folder / role, inputLimit(role))};
        }
    }
    return files;
}

std::vector<slicing::Task::File> meshesOf(const fs::path& folder, const store::JobInputs& inputs,
                                          std::string_view kind) {
    std::vector<slicing::Task::File> files;
    for (std::string role(kind); inputs.inputNames.contains(role);
         role = numberedRole(kind, files.size())) {
        files.push_back({inputs.inputNames.at(role), fs::absolute(folder / role)});
    }
    return files;
}

/// Whether reading the meshes would keep the upload waiting for too long.
bool areSlowToRead(const fs::path& folder, const store::JobInputs& inputs) {
    std::uint64_t bytes = 0;
    for (const auto& [role, name] : inputs.inputNames) {
        bytes += fs::file_size(folder / role);
    }
    return isSliced(inputs) && bytes > kCheckedWhole;
}

void checkGenerated(const fs::path& folder, const store::JobInputs& inputs,
                    const std::optional<MachineLimits>& machine, const ServerConfig& config) {
    Warnings ignored;
    if (!isSliced(inputs)) {
        makePlan(folder, inputs, machine, ignored);
        return;
    }
    const slicing::Task task =
        makeTask(slicing::Task::Goal::Check, folder, inputs, machine, ignored);
    const slicer::Options options(task.settings);
    slicing::findEngine(task.settings, config);
    if (!areSlowToRead(folder, inputs)) {
        const TemporaryFolder scratch(fs::absolute(folder).parent_path());
        slicing::runInChild(task, scratch.path(), config, {}, {});
    }
}

}  // namespace

bool suits(const Target& made, const analysis::Analysis& analysis, const Target& wanted) {
    return made.machine == wanted.machine && made.chain == wanted.chain &&
           !analysis.differingRules.contains(wanted.extruderRule);
}

gcode::KnownRule ruleOf(std::optional<serial::Dialect> dialect) {
    return dialect ? serial::extruderRuleOf(*dialect) : std::nullopt;
}

bool isSliced(const store::JobInputs& inputs) {
    return !inputs.generator.empty() && registry::findGenerator(inputs.generator).slices();
}

settings::Settings loadSettings(const fs::path& folder, const store::JobInputs& inputs,
                                const std::optional<MachineLimits>& machine, Warnings& warnings) {
    settings::Settings settings(registry::findGenerator(inputs.generator).scope());
    for (const char* role : {"presets", "config", "settings"}) {
        for (const auto& [own, file] : readInputs(folder, inputs, {role})) {
            settings.apply(settings::readConfig(file), warnings);
        }
    }
    for (const auto& [role, file] : readInputs(folder, inputs, {"plan"})) {
        std::vector<std::string> meshes;
        for (const slicing::Task::File& mesh : meshesOf(folder, inputs, "modifier")) {
            meshes.push_back(mesh.name);
        }
        settings.apply(std::array{nonplanar::planFromFile(file, meshes)}, warnings);
    }
    if (machine) {
        fitSettings(settings, *machine, warnings);
    }
    return settings;
}

slicing::Task makeTask(slicing::Task::Goal goal, const fs::path& folder,
                       const store::JobInputs& inputs, const std::optional<MachineLimits>& machine,
                       Warnings& warnings) {
    return {goal, loadSettings(folder, inputs, machine, warnings),
            meshesOf(folder, inputs, "model"), meshesOf(folder, inputs, "modifier"),
            registry::scriptsOf(readInputs(folder, inputs, {"start", "end"}))};
}

registry::GeneratorRun makePlan(const fs::path& folder, const store::JobInputs& inputs,
                                const std::optional<MachineLimits>& machine, Warnings& warnings,
                                registry::Purpose purpose) {
    return {registry::findGenerator(inputs.generator),
            loadSettings(folder, inputs, machine, warnings),
            readInputs(folder, inputs, {"profile", "start", "end"}), warnings, purpose};
}

fs::path gcodePath(const fs::path& folder, const store::JobInputs& inputs) {
    if (!inputs.generator.empty()) {
        return folder / kGenerated;
    }
    return folder / (fs::exists(folder / kProcessed) ? kProcessed : kReadyRole);
}

containers::OpenedJob openUpload(const fs::path& folder, const store::JobInputs& inputs,
                                 const std::stop_token& stop) {
    return containers::openJob(std::make_unique<StoppableFile>(folder / kReadyRole, stop),
                               inputs.inputNames.at(kReadyRole), inputs.plate);
}

std::optional<MachineLimits> checkInputs(const fs::path& folder, const store::JobInputs& inputs,
                                         std::span<const MachineLimits> machines,
                                         const ServerConfig& config) {
    if (inputs.generator.empty()) {
        checkReadyFile(folder, inputs);
        return std::nullopt;
    }
    if (machines.empty()) {
        checkGenerated(folder, inputs, std::nullopt, config);
        return std::nullopt;
    }
    // A model of unknown size has its best chance on the largest bed.
    const MachineLimits& machine =
        !areSlowToRead(folder, inputs)
            ? machines.front()
            : *std::ranges::max_element(machines, {}, [](const MachineLimits& each) {
                  return each.bed.x * each.bed.y * each.bed.z;
              });
    try {
        checkGenerated(folder, inputs, machine, config);
        return machine;
    } catch (const InputError&) {
        if (machines.size() == 1) {
            throw;
        }
    }
    return checkInputs(folder, inputs, machines.subspan(1), config);
}

analysis::Analysis prepare(const fs::path& folder, const store::JobInputs& inputs,
                           const Target& target, const motion::Limits& limits,
                           const ServerConfig& config, const std::stop_token& stop,
                           const SlicingWatcher& watcher) {
    const bool ready = inputs.generator.empty();
    const std::string name = ready ? inputs.inputNames.at(kReadyRole) : "The generated G-code";
    StagingFolder staging(folder, ready ? folder / kReadyRole : "", config.reserveBytes, stop);
    Warnings warnings;
    containers::OpenedJob upload;
    if (ready) {
        upload = openUpload(folder, inputs, stop);
    } else if (isSliced(inputs)) {
        const slicing::Task task =
            makeTask(slicing::Task::Goal::Slice, folder, inputs, target.machine, warnings);
        const slicing::Report report =
            slicing::runInChild(task, staging.scratch(), config, stop, watcher.onProgress);
        warnings.insert(warnings.end(), report.warnings.begin(), report.warnings.end());
        staging.replaceDraft(report.output);
        if (watcher.onReport) {
            watcher.onReport(report);
        }
    } else {
        const registry::GeneratorRun plan = makePlan(folder, inputs, target.machine, warnings);
        staging.write([&](ByteSink& sink) { plan.writeGcode(sink); });
    }
    if (upload.converted) {
        staging.write([&](ByteSink& sink) { copyAll(*upload.gcode, sink); });
    }
    applyChain(readChain(target.chain, config), target.extruderRule, staging, warnings);

    StoppableFile source = staging.read();
    analysis::Analysis analysis = analysis::analyze(source, name, limits, target.extruderRule);
    const auto tooLong =
        std::ranges::find(analysis.findings, analysis::Topic::TooLong, &analysis::Finding::topic);
    if (tooLong != analysis.findings.end()) {
        throw InputError(fmt::format("{} line {}: {}", name, tooLong->line, tooLong->message));
    }
    analysis::addContainerFacts(upload, analysis);
    if (!inputs.material.empty()) {
        analysis.metadata.material = inputs.material;
        analysis.metadata.materialLine = 0;
    }
    for (std::string& warning : warnings) {
        // A collision is an error in the G-code already.
        if (std::ranges::count(analysis.findings, warning, &analysis::Finding::message) == 0) {
            analysis.findings.push_back({analysis::Level::Warning, 0, std::move(warning)});
        }
    }
    staging.keepAs(folder / (ready ? kProcessed : kGenerated));
    return analysis;
}

analysis::Analysis retime(const fs::path& gcode, analysis::Analysis analysis,
                          const motion::Limits& limits, const std::stop_token& stop) {
    StoppableFile source(gcode, stop);
    analysis::Analysis timed = analysis::analyze(source, "The job", limits, analysis.extruderRule);
    timed.findings = std::move(analysis.findings);
    timed.metadata = analysis.metadata;
    timed.plates = analysis.plates;
    return timed;
}

}  // namespace spinneret::fleet
