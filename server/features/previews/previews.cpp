#include "server/features/previews/previews.h"

#include <nlohmann/json.hpp>
#include <numbers>

#include "core/render/job_image.h"
#include "core/render/toolpath_stream.h"
#include "core/runtime/secrets.h"
#include "core/toolpath/tally.h"
#include "server/model/settings_json.h"
#include "server/pipeline/staging_folder.h"

namespace spinneret::fleet {
namespace {

constexpr int kQuickNiceness = 5;
constexpr double kPlaGramsPerCubicMm = 0.00124;

constexpr const char* kPreviewFile = "preview";

double sectionOf(double diameter) {
    return std::numbers::pi * diameter * diameter / 4;
}

class StoppableTally : public toolpath::Tally {
public:
    explicit StoppableTally(std::stop_token stop) : stop_(std::move(stop)) {}

    void add(const toolpath::Path& path) override {
        if (stop_.stop_requested()) {
            throw InputError("The server is stopping.");
        }
        Tally::add(path);
    }

private:
    std::stop_token stop_;
};

/// Keeps the upload's files until `then` has run.
template <typename T>
std::function<void(Outcome<T>)> keeping(const Previews::Request& request,
                                        std::function<void(Outcome<T>)> then) {
    return [upload = request.upload, then = std::move(then)](const Outcome<T>& outcome) {
        then(outcome);
    };
}

}  // namespace

/// What a worker may hold of a request. The upload itself stays with the loop.
struct Previews::Draft {
    explicit Draft(const Request& request)
        : folder(request.upload->folder()),
          inputs(request.inputs),
          machine(request.machine),
          limits(request.limits) {}

    /// Its settings have what the printer has done to them.
    std::string key() const {
        Warnings ignored;
        std::string all = dumpJson(toJson(loadSettings(folder, inputs, machine, ignored)));
        for (const auto& [role, name] : inputs.inputNames) {
            FileSource file(folder / role);
            all += role + name + secrets::hashContent(file);
        }
        return all;
    }

    fs::path folder;
    store::JobInputs inputs;
    std::optional<MachineLimits> machine;
    motion::Limits limits;
};

Previews::Made Previews::make(const Draft& draft) {
    Made made{isSliced(draft.inputs) ? draft.key() : ""};
    if (lastSliced_ && lastSliced_->key == made.key &&
        lastSliced_->analysis.forecast.limits == draft.limits) {
        return *lastSliced_;
    }
    const SlicingWatcher watcher{[this](double done) { slicing_ = done; },
                                 [&](const slicing::Report& report) {
                                     made.facts = report.facts;
                                 }};
    try {
        made.analysis = prepare(draft.folder, draft.inputs, {draft.machine, ""}, draft.limits,
                                config_, stop_.get_token(), watcher);
        slicing_ = -1;
    } catch (...) {
        slicing_ = -1;
        throw;
    }
    made.folder = std::make_shared<TemporaryFolder>(draft.folder.parent_path());
    linkOrCopy(gcodePath(draft.folder, draft.inputs), made.folder->path() / kPreviewFile);
    if (isSliced(draft.inputs)) {
        lastSliced_ = made;
    }
    return made;
}

Previews::Summary Previews::sumUp(const Draft& draft) {
    Warnings warnings;
    const registry::GeneratorRun plan =
        makePlan(draft.folder, draft.inputs, draft.machine, warnings);
    StoppableTally tally(stop_.get_token());
    plan.shape().trace(tally);
    const settings::Settings& settings = plan.settings();
    const double cubicMm = tally.cubicMm * settings.number("extrusionFactor");
    return {.seconds = tally.seconds,
            .filamentMm = cubicMm / sectionOf(settings.number("filamentDiameter")),
            .grams = cubicMm * kPlaGramsPerCubicMm,
            .warnings = warnings,
            .settings = settings,
            .outline = plan.shape().outline(),
            .facts = plan.shape().facts(),
            .modelFormats = plan.shape().modelFormats()};
}

/// A slice has no quick estimate. Without `exact`, its models are only read and measured.
Previews::Summary Previews::sumUpSliced(const Draft& draft, bool exact) {
    Warnings warnings;
    const slicing::Task task =
        makeTask(slicing::Task::Goal::Check, draft.folder, draft.inputs, draft.machine, warnings);
    Summary summary{.settings = task.settings, .modelFormats = {"stl"}};
    if (!exact) {
        const TemporaryFolder scratch(fs::absolute(draft.folder));
        const slicing::Report report =
            slicing::runInChild(task, scratch.path(), config_, stop_.get_token(), {});
        summary.warnings = warnings;
        summary.warnings.insert(summary.warnings.end(), report.warnings.begin(),
                                report.warnings.end());
        summary.facts = report.facts;
        return summary;
    }
    const Made made = make(draft);
    summary.seconds = made.analysis.seconds;
    summary.filamentMm = made.analysis.filamentMm;
    summary.grams = summary.filamentMm * sectionOf(task.settings.number("nozzle_0_filament")) *
                    kPlaGramsPerCubicMm;
    summary.facts = made.facts;
    for (const analysis::Finding& finding : made.analysis.findings) {
        summary.warnings.push_back(finding.describe());
    }
    return summary;
}

Previews::Previews(EventLoop& loop, const ServerConfig& config)
    : config_(config),
      quickWorker_(loop, 1, kQuickNiceness),
      slowWorker_(loop, 1, kLowestPriority) {}

Previews::~Previews() {
    stop_.request_stop();
}

void Previews::summarize(const Request& request, bool exact,
                         std::function<void(Outcome<Summary>)> then) {
    const auto work = [this, draft = Draft(request), exact] {
        if (isSliced(draft.inputs)) {
            return sumUpSliced(draft, exact);
        }
        Summary summary = sumUp(draft);
        if (exact) {
            summary.seconds = make(draft).analysis.seconds;
        }
        return summary;
    };
    (exact || isSliced(request.inputs) ? slowWorker_ : quickWorker_)
        .run<Summary>(work, keeping(request, std::move(then)));
}

void Previews::write(const Request& request, Form form, std::function<void(Outcome<File>)> then) {
    const auto work = [this, draft = Draft(request), form, stop = stop_.get_token()] {
        const Made made = make(draft);
        const analysis::Analysis& analysis = made.analysis;
        if (form == Form::Gcode) {
            return std::make_shared<FileSource>(made.folder->path() / kPreviewFile);
        }
        StoppableFile gcode(made.folder->path() / kPreviewFile, stop);
        AtomicFile file(draft.folder / kPreviewFile);
        if (form == Form::Toolpath) {
            render::writeToolpath(gcode, analysis, file);
        } else {
            file.write(render::encodePng(render::drawJob(gcode, analysis, {})));
        }
        file.commit();
        return std::make_shared<FileSource>(draft.folder / kPreviewFile);
    };
    slowWorker_.run<File>(work, keeping(request, std::move(then)));
}

void Previews::writeModel(const Request& request, const std::string& format,
                          std::function<void(Outcome<File>)> then) {
    const auto work = [this, draft = Draft(request), format, stop = stop_.get_token()] {
        Warnings ignored;
        StagingFolder staging(draft.folder, "", config_.reserveBytes, stop);
        if (!isSliced(draft.inputs)) {
            const registry::GeneratorRun plan = makePlan(draft.folder, draft.inputs, draft.machine,
                                                         ignored, registry::Purpose::Model);
            staging.write([&](ByteSink& sink) { plan.writeModel(format, sink); });
        } else if (format == "stl") {
            const slicing::Task task = makeTask(slicing::Task::Goal::Place, draft.folder,
                                                draft.inputs, draft.machine, ignored);
            staging.replaceDraft(
                slicing::runInChild(task, staging.scratch(), config_, stop, {}).output);
        } else {
            throw InputError("slice writes a model only as stl.");
        }
        staging.keepAs(draft.folder / kPreviewFile);
        return std::make_shared<FileSource>(draft.folder / kPreviewFile);
    };
    slowWorker_.run<File>(work, keeping(request, std::move(then)));
}

}  // namespace spinneret::fleet
