#include "server/pipeline/thumbnail_cache.h"

#include "core/render/job_image.h"
#include "core/render/thumbnail.h"
#include "core/render/toolpath_stream.h"
#include "server/pipeline/preparation.h"
#include "server/pipeline/staging_folder.h"

namespace spinneret::fleet {
namespace {

/// A kept file carries the time of the G-code that it was made from.
bool isCurrent(const fs::path& kept, const fs::path& gcode) {
    std::error_code missing;
    return fs::last_write_time(kept, missing) == fs::last_write_time(gcode) && !missing;
}

}  // namespace

ThumbnailCache::ThumbnailCache(EventLoop& loop, JobRegistry& jobs)
    : jobs_(jobs), worker_(loop, 1, kLowestPriority) {}

ThumbnailCache::~ThumbnailCache() {
    stop_.request_stop();
}

void ThumbnailCache::thumbnail(JobId id, Then then) {
    const store::JobRecord job = jobs_.requirePrepared(id);
    const auto make = [job, folder = jobs_.folderOf(job),
                       stop = stop_.get_token()](ByteSink& sink) {
        if (job.inputs.generator.empty()) {
            containers::OpenedJob upload = openUpload(folder, job.inputs, stop);
            if (const auto own = render::findThumbnail(upload)) {
                sink.write(*own);
                return;
            }
        }
        StoppableFile gcode(gcodePath(folder, job.inputs), stop);
        sink.write(render::encodePng(render::drawJob(gcode, *job.analysis, {})));
    };
    provide(jobs_.folderOf(job) / "thumbnail", jobs_.gcodeOf(job), make, std::move(then));
}

void ThumbnailCache::thumbnail(const fs::path& file, const analysis::Analysis& analysis,
                               const fs::path& kept, Then then) {
    const auto make = [file, analysis, stop = stop_.get_token()](ByteSink& sink) {
        const auto open = [&] {
            return containers::openJob(std::make_unique<StoppableFile>(file, stop), "The file");
        };
        containers::OpenedJob upload = open();
        const auto own = render::findThumbnail(upload);
        sink.write(own ? *own : render::encodePng(render::drawJob(*open().gcode, analysis, {})));
    };
    provide(kept, file, make, std::move(then));
}

void ThumbnailCache::toolpath(JobId id, Then then) {
    const store::JobRecord job = jobs_.requirePrepared(id);
    const auto make = [job, path = jobs_.gcodeOf(job), stop = stop_.get_token()](ByteSink& sink) {
        StoppableFile gcode(path, stop);
        render::writeToolpath(gcode, *job.analysis, sink);
    };
    provide(jobs_.folderOf(job) / "toolpath", jobs_.gcodeOf(job), make, std::move(then));
}

void ThumbnailCache::provide(const fs::path& kept, const fs::path& gcode,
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
