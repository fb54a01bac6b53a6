#include "server/fleet/previews.h"

#include <numbers>

#include "core/render/picture.h"
#include "core/render/toolpath_stream.h"
#include "core/toolpath/tally.h"
#include "server/fleet/workbench.h"

namespace spinneret::fleet {
namespace {

constexpr int kQuickNiceness = 5;
constexpr double kPlaGramsPerCubicMm = 0.00124;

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

/// What a worker may hold of a request. The upload itself stays with the loop.
struct Draft {
    explicit Draft(const Previews::Request& request)
        : folder(request.upload->folder()),
          recipe(request.recipe),
          machine(request.machine),
          limits(request.limits) {}

    gcode::Analysis make(const ServerConfig& config, const std::stop_token& stop) const {
        return prepare(folder, recipe, {machine, ""}, limits, config, stop);
    }

    fs::path folder;
    store::Recipe recipe;
    std::optional<MachineLimits> machine;
    motion::Limits limits;
};

Previews::Summary sumUp(const Draft& draft, const std::stop_token& stop) {
    Warnings warnings;
    const generator::Plan plan = makePlan(draft.folder, draft.recipe, draft.machine, warnings);
    StoppableTally tally(stop);
    plan.shape().trace(tally);
    const settings::Settings& settings = plan.settings();
    const double cubicMm = tally.cubicMm * settings.number("extrusionFactor");
    const double radius = settings.number("filamentDiameter") / 2;
    return {.seconds = tally.seconds,
            .filamentMm = cubicMm / (std::numbers::pi * radius * radius),
            .grams = cubicMm * kPlaGramsPerCubicMm,
            .warnings = warnings,
            .settings = settings,
            .outline = plan.shape().outline(),
            .facts = plan.shape().facts(),
            .modelFormats = plan.shape().modelFormats()};
}

/// Keeps the upload's files until `then` has run.
template <typename T>
std::function<void(Outcome<T>)> keeping(const Previews::Request& request,
                                        std::function<void(Outcome<T>)> then) {
    return [upload = request.upload, then = std::move(then)](const Outcome<T>& outcome) {
        then(outcome);
    };
}

}  // namespace

Previews::Previews(serial::EventLoop& loop, const ServerConfig& config)
    : config_(config),
      quickWorker_(loop, 1, kQuickNiceness),
      slowWorker_(loop, 1, kLowestPriority) {}

Previews::~Previews() {
    stop_.request_stop();
}

void Previews::summarize(const Request& request, bool exact,
                         std::function<void(Outcome<Summary>)> then) {
    const auto work = [this, draft = Draft(request), exact, stop = stop_.get_token()] {
        Summary summary = sumUp(draft, stop);
        if (exact) {
            summary.seconds = draft.make(config_, stop).seconds;
        }
        return summary;
    };
    (exact ? slowWorker_ : quickWorker_).run<Summary>(work, keeping(request, std::move(then)));
}

void Previews::write(const Request& request, Form form, std::function<void(Outcome<File>)> then) {
    const auto work = [this, draft = Draft(request), form, stop = stop_.get_token()] {
        const gcode::Analysis analysis = draft.make(config_, stop);
        const fs::path made = gcodePath(draft.folder, draft.recipe);
        if (form == Form::Gcode) {
            return std::make_shared<FileSource>(made);
        }
        StoppableFile gcode(made, stop);
        AtomicFile file(draft.folder / "preview");
        if (form == Form::Toolpath) {
            render::writeToolpath(gcode, analysis.objects, file);
        } else {
            file.write(render::encodePng(render::drawJob(gcode, analysis, {})));
        }
        file.commit();
        return std::make_shared<FileSource>(draft.folder / "preview");
    };
    slowWorker_.run<File>(work, keeping(request, std::move(then)));
}

void Previews::writeModel(const Request& request, const std::string& format,
                          std::function<void(Outcome<File>)> then) {
    const auto work = [this, draft = Draft(request), format, stop = stop_.get_token()] {
        Warnings ignored;
        const generator::Plan plan =
            makePlan(draft.folder, draft.recipe, draft.machine, ignored, generator::Purpose::Model);
        Workbench bench(draft.folder, "", config_.reserveBytes, stop);
        bench.write([&](ByteSink& sink) { plan.writeModel(format, sink); });
        bench.keepAs(draft.folder / "preview");
        return std::make_shared<FileSource>(draft.folder / "preview");
    };
    slowWorker_.run<File>(work, keeping(request, std::move(then)));
}

}  // namespace spinneret::fleet
