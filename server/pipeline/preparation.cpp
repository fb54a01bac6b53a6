#include "server/pipeline/preparation.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/limits.h"
#include "core/gcode/checked_source.h"
#include "core/geometry/mesh/read.h"
#include "core/slicer/nonplanar/plan.h"
#include "core/settings/config.h"
#include "core/text/strings.h"
#include "server/pipeline/upload.h"
#include "server/pipeline/workbench.h"
#include "server/pipeline/slicing/engines.h"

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
    if (const std::string& name = recipe.inputNames.at(kReadyRole);
        mesh::isModelName(name) && !text::toLower(name).ends_with(".3mf")) {
        throw InputError(
            fmt::format("{} is not a G-code file, but a model. To have it sliced, send it to the "
                        "queue as model.",
                        name));
    }
    const container::OpenedJob job = openUpload(folder, recipe, {});
    gcode::CheckedSource gcode(*job.gcode, recipe.inputNames.at(kReadyRole));
    if (job.converted && fs::file_size(folder / kReadyRole) <= kCheckedWhole) {
        Discard discard;
        copyAll(gcode, discard);
    }
}

void applyChain(std::vector<ChainStep> steps, gcode::KnownRule rule, Workbench& bench,
                Warnings& warnings) {
    const auto flattens = [](const ChainStep& step) {
        return step.kind == ChainStep::Kind::Lines;
    };
    for (auto step = steps.begin(); step != steps.end(); ++step) {
        // Arcs that are only cut up again would bend the path for nothing.
        if (step->kind != ChainStep::Kind::Weld || std::none_of(step, steps.end(), flattens)) {
            bench.apply(*step, rule, warnings);
        }
    }
}

generator::Inputs readInputs(const fs::path& folder, const store::Recipe& recipe,
                             std::initializer_list<const char*> roles) {
    generator::Inputs inputs;
    for (const char* role : roles) {
        if (const auto name = recipe.inputNames.find(role); name != recipe.inputNames.end()) {
            inputs[role] = {name->second, readWhole(folder / role, inputLimit(role))};
        }
    }
    return inputs;
}

std::vector<slicing::Task::File> meshesOf(const fs::path& folder, const store::Recipe& recipe,
                                          std::string_view kind) {
    std::vector<slicing::Task::File> files;
    for (std::string role(kind); recipe.inputNames.contains(role);
         role = numberedRole(kind, files.size())) {
        files.push_back({recipe.inputNames.at(role), fs::absolute(folder / role)});
    }
    return files;
}

/// Whether reading the meshes would keep the upload waiting for too long.
bool areSlowToRead(const fs::path& folder, const store::Recipe& recipe) {
    std::uint64_t bytes = 0;
    for (const auto& [role, name] : recipe.inputNames) {
        bytes += fs::file_size(folder / role);
    }
    return isSliced(recipe) && bytes > kCheckedWhole;
}

void checkGenerated(const fs::path& folder, const store::Recipe& recipe,
                    const std::optional<MachineLimits>& machine, const ServerConfig& config) {
    Warnings ignored;
    if (!isSliced(recipe)) {
        makePlan(folder, recipe, machine, ignored);
        return;
    }
    const slicing::Task task =
        makeTask(slicing::Task::Goal::Check, folder, recipe, machine, ignored);
    const slice::Options options(task.settings);
    slicing::findEngine(task.settings, config);
    if (!areSlowToRead(folder, recipe)) {
        const TemporaryFolder scratch(fs::absolute(folder).parent_path());
        slicing::runInChild(task, scratch.path(), config, {}, {});
    }
}

}  // namespace

bool suits(const Target& made, const gcode::Analysis& analysis, const Target& wanted) {
    return made.machine == wanted.machine && made.chain == wanted.chain &&
           !analysis.differingRules.contains(wanted.extruderRule);
}

gcode::KnownRule ruleOf(std::optional<serial::Dialect> dialect) {
    return dialect ? serial::extruderRuleOf(*dialect) : std::nullopt;
}

bool isSliced(const store::Recipe& recipe) {
    return !recipe.generator.empty() && generator::findGenerator(recipe.generator).slices();
}

settings::Settings loadSettings(const fs::path& folder, const store::Recipe& recipe,
                                const std::optional<MachineLimits>& machine, Warnings& warnings) {
    settings::Settings settings(generator::findGenerator(recipe.generator).scope());
    for (const char* role : {"presets", "config", "settings"}) {
        for (const auto& [own, file] : readInputs(folder, recipe, {role})) {
            settings.apply(settings::readConfig(file), warnings);
        }
    }
    for (const auto& [role, file] : readInputs(folder, recipe, {"plan"})) {
        std::vector<std::string> meshes;
        for (const slicing::Task::File& mesh : meshesOf(folder, recipe, "modifier")) {
            meshes.push_back(mesh.name);
        }
        settings.apply(std::array{nonplanar::planFromFile(file, meshes)}, warnings);
    }
    if (machine) {
        settings.fitTo(*machine, warnings);
    }
    return settings;
}

slicing::Task makeTask(slicing::Task::Goal goal, const fs::path& folder,
                       const store::Recipe& recipe, const std::optional<MachineLimits>& machine,
                       Warnings& warnings) {
    return {goal, loadSettings(folder, recipe, machine, warnings),
            meshesOf(folder, recipe, "model"), meshesOf(folder, recipe, "modifier"),
            generator::scriptsOf(readInputs(folder, recipe, {"start", "end"}))};
}

generator::Plan makePlan(const fs::path& folder, const store::Recipe& recipe,
                         const std::optional<MachineLimits>& machine, Warnings& warnings,
                         generator::Purpose purpose) {
    return {generator::findGenerator(recipe.generator),
            loadSettings(folder, recipe, machine, warnings),
            readInputs(folder, recipe, {"profile", "start", "end"}), warnings, purpose};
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
                                         std::span<const MachineLimits> machines,
                                         const ServerConfig& config) {
    if (recipe.generator.empty()) {
        checkReadyFile(folder, recipe);
        return std::nullopt;
    }
    if (machines.empty()) {
        checkGenerated(folder, recipe, std::nullopt, config);
        return std::nullopt;
    }
    // A model of unknown size has its best chance on the largest bed.
    const MachineLimits& machine =
        !areSlowToRead(folder, recipe)
            ? machines.front()
            : *std::ranges::max_element(machines, {}, [](const MachineLimits& each) {
                  return each.bed.x * each.bed.y * each.bed.z;
              });
    try {
        checkGenerated(folder, recipe, machine, config);
        return machine;
    } catch (const InputError&) {
        if (machines.size() == 1) {
            throw;
        }
    }
    return checkInputs(folder, recipe, machines.subspan(1), config);
}

gcode::Analysis prepare(const fs::path& folder, const store::Recipe& recipe, const Target& target,
                        const motion::Limits& limits, const ServerConfig& config,
                        const std::stop_token& stop, const SlicingWatcher& watcher) {
    const bool ready = recipe.generator.empty();
    const std::string name = ready ? recipe.inputNames.at(kReadyRole) : "The generated G-code";
    Workbench bench(folder, ready ? folder / kReadyRole : "", config.reserveBytes, stop);
    Warnings warnings;
    container::OpenedJob upload;
    if (ready) {
        upload = openUpload(folder, recipe, stop);
    } else if (isSliced(recipe)) {
        const slicing::Task task =
            makeTask(slicing::Task::Goal::Slice, folder, recipe, target.machine, warnings);
        const slicing::Report report =
            slicing::runInChild(task, bench.scratch(), config, stop, watcher.onProgress);
        warnings.insert(warnings.end(), report.warnings.begin(), report.warnings.end());
        bench.replaceDraft(report.output);
        if (watcher.onReport) {
            watcher.onReport(report);
        }
    } else {
        const generator::Plan plan = makePlan(folder, recipe, target.machine, warnings);
        bench.write([&](ByteSink& sink) { plan.writeGcode(sink); });
    }
    if (upload.converted) {
        bench.write([&](ByteSink& sink) { copyAll(*upload.gcode, sink); });
    }
    applyChain(readChain(target.chain, config), target.extruderRule, bench, warnings);

    StoppableFile source = bench.read();
    gcode::Analysis analysis = gcode::analyze(source, name, limits, target.extruderRule);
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
        // A collision is an error in the G-code already.
        if (std::ranges::count(analysis.findings, warning, &gcode::Finding::message) == 0) {
            analysis.findings.push_back({gcode::Level::Warning, 0, std::move(warning)});
        }
    }
    bench.keepAs(folder / (ready ? kProcessed : kGenerated));
    return analysis;
}

gcode::Analysis retime(const fs::path& gcode, gcode::Analysis analysis,
                       const motion::Limits& limits, const std::stop_token& stop) {
    StoppableFile source(gcode, stop);
    gcode::Analysis timed = gcode::analyze(source, "The job", limits, analysis.extruderRule);
    timed.findings = std::move(analysis.findings);
    timed.metadata = analysis.metadata;
    timed.plates = analysis.plates;
    return timed;
}

}  // namespace spinneret::fleet
