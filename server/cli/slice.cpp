#include "server/cli/slice.h"

#include <fmt/format.h>
#include <unistd.h>

#include <iostream>
#include <nlohmann/json.hpp>

#include "core/base/limits.h"
#include "core/runtime/environment.h"
#include "core/settings/table.h"
#include "core/settings/value.h"
#include "core/slicer/nonplanar/job.h"
#include "core/slicer/nonplanar/layout.h"
#include "core/slicer/nonplanar/plan.h"
#include "core/text/strings.h"
#include "server/cli/output.h"
#include "server/cli/progress_bar.h"
#include "server/cli/rest.h"
#include "server/cli/subcommands.h"
#include "server/features/presets/slice_presets.h"
#include "server/features/resin/files.h"
#include "server/model/settings_json.h"
#include "server/pipeline/slicing/engines.h"
#include "server/pipeline/slicing/voxels.h"
#include "server/store/data_folder.h"

namespace spinneret::cli {
namespace {

/// What the command does with the settings themselves.
struct SettingChores {
    void declare(Arguments& arguments) {
        arguments.repeated("-Q,--query-option", queries, "Show the settings that match");
        arguments.flag("--show-configs", show, "Show every setting's value");
        arguments.flag("--help-configs", explain, "The same, with its range and meaning");
        arguments.flag("-w,--write-configs", write, "Keep these settings as your own defaults");
        arguments.option("--save-preset", preset,
                         "Keep them as a preset: printer:NAME, material:NAME or quality:NAME");
    }

    /// Returns whether there was any.
    bool run(const settings::Settings& settings, const SettingSources& sources) const {
        for (const std::string& term : queries) {
            const std::string listing = describeSettings(settings, term);
            if (listing.empty()) {
                throw InputError(fmt::format("No setting matches {}.", text::quote(term)));
            }
            std::cout << listing;
        }
        std::cout << (explain ? describeSettings(settings, "") : "");
        std::cout << (show ? toConfig(settings, true) : "");
        if (write) {
            fs::create_directories(ownFileOf(settings.scope()).parent_path());
            writeOutput(ownFileOf(settings.scope()),
                        [&](ByteSink& sink) { sink.write(toConfig(settings, false)); });
        }
        if (std::string_view name = preset; !name.empty()) {
            const std::string kind(text::takeUntil(name, ':'));
            store::DataFolder folder(sources.data);
            presets::SlicePresets(folder.database())
                .save({0, kind, text::shortName(name, 255), dumpJson(toJson(settings))});
        }
        return !queries.empty() || show || explain || write || !preset.empty();
    }

    std::vector<std::string> queries;
    bool show = false;
    bool explain = false;
    bool write = false;
    std::string preset;
};

void declareMandolineFlags(Arguments& arguments, std::vector<std::string>& assignments) {
    arguments.repeated("-M,--model", assignments, "scale=S, scale=X,Y,Z or rotate=X,Y,Z");
    arguments.takeBare("--recenter");
    arguments.shorthand("--raft", "adhesion_type=Raft", assignments, "Print on a raft");
    arguments.shorthand("--brim", "adhesion_type=Brim", assignments, "Print with a brim");
    arguments.shorthand("--no-raft", "adhesion_type=None", assignments, "With neither");
    arguments.shorthand("--support", "support_type=External", assignments, "Support from the bed");
    arguments.shorthand("--support-all", "support_type=Everywhere", assignments,
                        "Support from the model too");
    arguments.shorthand("--no-support", "support_type=None", assignments, "No support");
    arguments.shorthand("-n,--no-validation", "report_faults=false", assignments,
                        "Do not report faults in the mesh");
}

std::vector<slicer::ModelFile> openModels(const std::vector<std::string>& paths,
                                          const std::string& output) {
    if (paths.size() > limits::kModelsInJob) {
        throw LimitError(
            fmt::format("There are more models than the limit of {}.", limits::kModelsInJob));
    }
    std::vector<slicer::ModelFile> files;
    for (const std::string& path : paths) {
        requireNotOutput(path, output);
        files.push_back(slicing::openModel(fs::path(path).filename(), path));
    }
    return files;
}

void printFigures(const slicer::Scene& scene) {
    Json models = Json::array();
    for (const mesh::Model& model : scene.models) {
        const Vec3 size = model.bounds().max - model.bounds().min;
        const auto inMm = [](double length) {
            return std::round(length * 1000) / 1000;
        };
        models.push_back({{"name", model.name},
                          {"size", {inMm(size.x), inMm(size.y), inMm(size.z)}},
                          {"volume", inMm(model.volume())},
                          {"triangles", model.triangles()},
                          {"materials", model.volumes.size()}});
    }
    std::cout << dumpJson(models) << '\n';
}

/// NAME.svg becomes NAME-00000.svg, and so on.
void writeSvgs(const slicer::Scene& scene, const slicer::Options& options, const fs::path& output) {
    if (!nonplanar::isOrdinary(options.settings)) {
        throw InputError(
            "An SVG shows only level layers. For others, draw the G-code with spinneret render.");
    }
    Warnings warnings;
    const std::vector<slicer::Layer> layers = slicer::cutLayers(scene, options, warnings);
    printWarnings(warnings);
    for (std::size_t index = 0; index < layers.size(); ++index) {
        writeOutput(
            output.parent_path() / fmt::format("{}-{:05}.svg", output.stem().string(), index),
            [&](ByteSink& sink) { sink.write(slicer::toSvg(layers[index], scene, options)); });
    }
}

/// A mesh that the plan names by a file lies beside the plan, and joins the `modifiers`.
void applyPlan(const std::string& plan, settings::Settings& settings,
               std::vector<std::string>& modifiers) {
    const bool isWritten = text::toLower(plan) == settings::kAutomatic || plan.starts_with('{');
    const std::size_t given = modifiers.size();
    const settings::Entry entry =
        nonplanar::planFromFile(isWritten ? NamedBytes{"--plan", plan}
                                          : NamedBytes{plan, readWhole(plan, limits::kConfigBytes)},
                                modifiers);
    for (std::string& mesh : std::span(modifiers).subspan(given)) {
        mesh = isWritten ? fs::path(mesh) : fs::path(plan).parent_path() / mesh;
    }
    Warnings none;
    settings.apply({&entry, 1}, none);
}

}  // namespace

void writeSliced(const slicer::Scene& scene, const slicer::Options& options,
                 const toolpath::Scripts& scripts, const ServerConfig& config,
                 const std::string& output) {
    const ExternalSlicer* engine = slicing::findEngine(options.settings, config);
    const std::string format = modelFormatOf(output);
    if (!format.empty() && format != "stl" && format != "vdb") {
        throw InputError(
            fmt::format("slice writes G-code, .svg, .stl, .vdb and .uvj, and no .{}.", format));
    }
    Warnings warnings;
    writeOutput(output, [&](ByteSink& sink) {
        if (format == "stl") {
            slicer::writeScene(scene, options, sink);
        } else if (format == "vdb") {
            slicing::writeVoxels(scene, options, sink);
        } else if (engine != nullptr) {
            const TemporaryFolder scratch(fs::temp_directory_path());
            slicing::sliceWith(*engine, scene, options, scripts, scratch.path(), sink);
        } else {
            ProgressBar bar;
            const bool shown = ::isatty(STDERR_FILENO) == 1 && !output.empty();
            nonplanar::writeGcode(scene, options, scripts, sink, warnings, [&](double done) {
                if (shown) {
                    bar.show(done, "slicing", "");
                }
            });
        }
    });
    printWarnings(warnings);
}

void runSlice(Arguments& arguments) {
    Generating job;
    SettingChores chores;
    std::vector<std::string> models;
    std::vector<std::string> modifiers;
    std::string format;
    std::string materials;
    std::string plan;
    std::string serverConfig;
    bool asJson = false;
    bool draw = false;
    bool verbose = false;
    arguments.any("models", models, "STL, OBJ, OFF, PLY, AMF, 3MF, 3MFM, 3MJ or VDB");
    job.declare(arguments,
                "G-code (else standard output), .svg for one a layer, .uvj for a resin printer, or "
                ".stl or .vdb for the models as placed");
    job.sources.declarePresets(arguments);
    declareMandolineFlags(arguments, job.sources.assignments);
    chores.declare(arguments);
    arguments.option("--outfile", job.output, "The same as -o");
    arguments.option("-F,--format", format, "gcode or svg, whatever the output's name");
    arguments.option("-f,--filament", materials, "A material for each nozzle, such as PLA,PETG");
    arguments.repeated("--modifier", modifiers,
                       "A mesh that modifiers, plan or surface names by its number");
    arguments.option("--plan", plan, "A JSON file of segments with their own layers, or auto");
    arguments.option("--server-config", serverConfig,
                     "The server's config file, which names other slicers");
    arguments.flag("--json", asJson,
                   "Give each model's size and volume; it is sliced only with -o");
    arguments.flag("-g,--gui-display", draw, "Write each layer as an SVG too, beside the output");
    arguments.flag("-v,--verbose,-d,--debug", verbose, "Say what was read");
    arguments.parse();

    format = text::toLower(format.empty() && text::toLower(job.output).ends_with(".svg") ? "svg"
                                                                                         : format);
    if (!format.empty() && format != "gcode" && format != "svg") {
        throw UsageError("--format is gcode or svg");
    }
    if (!materials.empty()) {
        job.sources.assignments.insert(job.sources.assignments.begin(),
                                       "filament_type=" + materials);
    }
    settings::Settings settings = job.loadSettings("slice");
    if (!plan.empty()) {
        requireNotOutput(plan, job.output);
        applyPlan(plan, settings, modifiers);
    }
    if (!chores.run(settings, job.sources) && models.empty()) {
        throw UsageError("name a model to slice");
    }
    if (models.empty()) {
        return;
    }
    const ServerConfig config = ServerConfig::readNamedOrUsual(serverConfig);
    job.readInput("start", job.start);
    job.readInput("end", job.end);
    const bool isForResin = modelFormatOf(job.output) == "uvj";
    const slicer::Options options =
        isForResin ? resin::optionsForPanel(settings) : slicer::Options(settings);
    Warnings warnings;
    const slicer::Scene scene = slicing::loadScene(
        openModels(models, job.output), openModels(modifiers, job.output), options, warnings);
    printWarnings(warnings);
    for (const mesh::Model& model : scene.models) {
        const Vec3 size = model.bounds().max - model.bounds().min;
        std::cerr << (verbose ? fmt::format("{}: {} triangles, {:g} x {:g} x {:g} mm, {:g} mm³\n",
                                            text::printable(model.name), model.triangles(), size.x,
                                            size.y, size.z, model.volume())
                              : "");
    }
    if (asJson) {
        printFigures(scene);
    }
    if (isForResin) {
        Warnings repeated;
        const settings::Settings rest = job.sources.load(*settings::findScope("rest"), repeated);
        reportDelays(*resin::drawScene(scene, rest), rest,
                     {.path = models.front(), .outputs = {job.output}, .isQuiet = asJson});
        return;
    }
    if (format == "svg" || draw) {
        writeSvgs(scene, options, job.output.empty() ? models.front() : job.output);
    }
    if (format != "svg" && (!asJson || !job.output.empty())) {
        writeSliced(scene, options, registry::scriptsOf(job.inputs), config, job.output);
    }
}

}  // namespace spinneret::cli
