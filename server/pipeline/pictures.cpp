#include "server/pipeline/pictures.h"

#include "core/render/picture.h"
#include "core/render/thumbnail.h"
#include "core/render/toolpath_stream.h"
#include "server/pipeline/preparation.h"
#include "server/pipeline/workbench.h"

namespace spinneret::fleet {
namespace {

/// A kept file carries the time of the G-code that it was made from.
bool isCurrent(const fs::path& kept, const fs::path& gcode) {
    std::error_code missing;
    return fs::last_write_time(kept, missing) == fs::last_write_time(gcode) && !missing;
}

}  // namespace

Pictures::Pictures(serial::EventLoop& loop, Jobs& jobs)
    : jobs_(jobs), worker_(loop, 1, kLowestPriority) {}

Pictures::~Pictures() {
    stop_.request_stop();
}

void Pictures::thumbnail(JobId id, Then then) {
    const store::JobRecord job = jobs_.requirePrepared(id);
    const auto make = [job, folder = jobs_.folderOf(job),
                       stop = stop_.get_token()](ByteSink& sink) {
        if (job.recipe.generator.empty()) {
            container::OpenedJob upload = openUpload(folder, job.recipe, stop);
            if (const auto own = render::findThumbnail(upload)) {
                sink.write(*own);
                return;
            }
        }
        StoppableFile gcode(gcodePath(folder, job.recipe), stop);
        sink.write(render::encodePng(render::drawJob(gcode, *job.analysis, {})));
    };
    provide(jobs_.folderOf(job) / "thumbnail", jobs_.gcodeOf(job), make, std::move(then));
}

void Pictures::thumbnail(const fs::path& file, const gcode::Analysis& analysis,
                         const fs::path& kept, Then then) {
    const auto make = [file, analysis, stop = stop_.get_token()](ByteSink& sink) {
        const auto open = [&] {
            return container::openJob(std::make_unique<StoppableFile>(file, stop), "The file");
        };
        container::OpenedJob upload = open();
        const auto own = render::findThumbnail(upload);
        sink.write(own ? *own : render::encodePng(render::drawJob(*open().gcode, analysis, {})));
    };
    provide(kept, file, make, std::move(then));
}

void Pictures::toolpath(JobId id, Then then) {
    const store::JobRecord job = jobs_.requirePrepared(id);
    const auto make = [job, path = jobs_.gcodeOf(job), stop = stop_.get_token()](ByteSink& sink) {
        StoppableFile gcode(path, stop);
        render::writeToolpath(gcode, *job.analysis, sink);
    };
    provide(jobs_.folderOf(job) / "toolpath", jobs_.gcodeOf(job), make, std::move(then));
}

void Pictures::provide(const fs::path& kept, const fs::path& gcode,
                       std::function<void(ByteSink&)> make, Then then) {
    // What is ready does not wait behind a large job's picture.
    if (isCurrent(kept, gcode)) {
        std::promise<fs::path> ready;
        ready.set_value(kept);
        then(ready.get_future().share());
        return;
    }
    const auto makeOnce = [kept, gcode, make = std::move(make)] {
        if (!isCurrent(kept, gcode)) {
            const auto madeFrom = fs::last_write_time(gcode);
            AtomicFile file(kept);
            make(file);
            file.commitDurably();
            fs::last_write_time(kept, madeFrom);
        }
        return fs::path(kept);
    };
    worker_.run<fs::path>(makeOnce, std::move(then));
}

}  // namespace spinneret::fleet
