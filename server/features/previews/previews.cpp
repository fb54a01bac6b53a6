#include "server/features/previews/previews.h"

#include <nlohmann/json.hpp>
#include <numbers>

#include "core/render/job_image.h"
#include "core/render/toolpath_stream.h"
#include "core/toolpath/tally.h"
#include "server/pipeline/staging_folder.h"

namespace spinneret::previews {
namespace {

constexpr double kPlaGramsPerCubicMm = 0.00124;

constexpr const char* kPreviewFile = "preview";

double sectionOf(double diameter) {
    return std::numbers::pi * diameter * diameter / 4;
}

class StoppableTally : public toolpath::Tally {
public:
    explicit StoppableTally(std::stop_token stop) : stop_(std::move(stop)) {}

    void add(const toolpath::Path& path) override {
        requireWanted(stop_);
        Tally::add(path);
    }

private:
    std::stop_token stop_;
};

Previews::Summary sumUp(const pipeline::Order& order, const std::stop_token& stop) {
    Warnings warnings;
    const registry::GeneratorRun plan =
        pipeline::makeGeneratorRun(order.folder, order.inputs, order.target.machine, warnings);
    StoppableTally tally(stop);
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

}  // namespace

pipeline::Prepared Previews::prepare(pipeline::Order order, const WorkContext& work) {
    order.onSlicing = [this](double done) {
        slicing_ = done;
    };
    try {
        pipeline::Prepared prepared = pipeline_.prepare(order, work);
        slicing_ = -1;
        return prepared;
    } catch (...) {
        slicing_ = -1;
        throw;
    }
}

/// A slice has no quick estimate. Without `exact`, its models are only read and measured.
Previews::Summary Previews::sumUpSliced(const pipeline::Order& order, bool exact,
                                        const WorkContext& work) {
    Warnings warnings;
    const slicing::Request task = pipeline::makeSliceRequest(
        slicing::Request::Goal::Check, order.folder, order.inputs, order.target.machine, warnings);
    Summary summary{.settings = task.settings, .modelFormats = {"stl"}};
    if (!exact) {
        const TemporaryFolder scratch(fs::absolute(order.folder));
        const slicing::Report report = slicing::runInChild(task, scratch.path(), config_, work, {});
        summary.warnings = warnings;
        summary.warnings.insert(summary.warnings.end(), report.warnings.begin(),
                                report.warnings.end());
        summary.facts = report.facts;
        return summary;
    }
    const pipeline::Prepared made = prepare(order, work);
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

Task<Previews::Summary> Previews::summarize(const pipeline::Order& order, bool exact) {
    const bool isSliced = pipeline::isSliced(order.inputs);
    const auto make = [this, order, exact, isSliced](const WorkContext& work) {
        if (isSliced) {
            return sumUpSliced(order, exact, work);
        }
        Summary summary = sumUp(order, work.stop);
        if (exact) {
            summary.seconds = prepare(order, work).analysis.seconds;
        }
        return summary;
    };
    // A drag never waits for a file.
    return executor_.run(exact || isSliced ? WorkPriority::Preview : WorkPriority::Interactive,
                         make);
}

Task<fs::path> Previews::write(const pipeline::Order& order, Form form) {
    const auto make = [this, order, form](const WorkContext& work) {
        const analysis::Analysis analysis = prepare(order, work).analysis;
        if (form == Form::Gcode) {
            return pipeline::gcodePath(order.folder, order.inputs);
        }
        StoppableFile gcode(pipeline::gcodePath(order.folder, order.inputs), work.stop);
        AtomicFile file(order.folder / kPreviewFile);
        if (form == Form::Toolpath) {
            render::writeToolpath(gcode, analysis, file);
        } else {
            file.write(render::encodePng(render::drawJob(gcode, analysis, {})));
        }
        file.commit();
        return order.folder / kPreviewFile;
    };
    return executor_.run(WorkPriority::Preview, make);
}

Task<fs::path> Previews::writeModel(const pipeline::Order& order, const std::string& format) {
    const auto make = [this, order, format](const WorkContext& work) {
        Warnings ignored;
        pipeline::StagingFolder staging(order.folder, "", config_.reserveBytes, work.stop);
        if (!pipeline::isSliced(order.inputs)) {
            const registry::GeneratorRun run =
                pipeline::makeGeneratorRun(order.folder, order.inputs, order.target.machine,
                                           ignored, registry::Purpose::Model);
            staging.write([&](ByteSink& sink) { run.writeModel(format, sink); });
        } else if (format == "stl") {
            const slicing::Request request =
                pipeline::makeSliceRequest(slicing::Request::Goal::Place, order.folder,
                                           order.inputs, order.target.machine, ignored);
            staging.replaceDraft(
                slicing::runInChild(request, staging.scratch(), config_, work, {}).output);
        } else {
            throw InputError("slice writes a model only as stl.");
        }
        fs::rename(staging.draft(), order.folder / kPreviewFile);
        return order.folder / kPreviewFile;
    };
    return executor_.run(WorkPriority::Preview, make);
}

}  // namespace spinneret::previews
