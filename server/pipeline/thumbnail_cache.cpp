#include "server/pipeline/thumbnail_cache.h"

#include "core/render/job_image.h"
#include "core/render/thumbnail.h"
#include "core/render/toolpath_stream.h"
#include "server/pipeline/job_files.h"

namespace spinneret::pipeline {
namespace {

/// A kept file carries the time of the G-code that it was made from.
bool isCurrent(const fs::path& kept, const fs::path& gcode) {
    std::error_code missing;
    return fs::last_write_time(kept, missing) == fs::last_write_time(gcode) && !missing;
}

}  // namespace

Task<fs::path> ThumbnailCache::thumbnail(const fs::path& folder, const JobRecord& job) {
    const auto make = [job, folder](ByteSink& sink, const std::stop_token& stop) {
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
    return provide(folder / "thumbnail", gcodePath(folder, job.inputs), make);
}

Task<fs::path> ThumbnailCache::thumbnail(const fs::path& file, const analysis::Analysis& analysis,
                                         const fs::path& kept) {
    const auto make = [file, analysis](ByteSink& sink, const std::stop_token& stop) {
        const auto open = [&] {
            return containers::openJob(std::make_unique<StoppableFile>(file, stop), "The file");
        };
        containers::OpenedJob upload = open();
        const auto own = render::findThumbnail(upload);
        sink.write(own ? *own : render::encodePng(render::drawJob(*open().gcode, analysis, {})));
    };
    return provide(kept, file, make);
}

Task<fs::path> ThumbnailCache::toolpath(const fs::path& folder, const JobRecord& job) {
    const fs::path path = gcodePath(folder, job.inputs);
    const auto make = [job, path](ByteSink& sink, const std::stop_token& stop) {
        StoppableFile gcode(path, stop);
        render::writeToolpath(gcode, *job.analysis, sink);
    };
    return provide(folder / "toolpath", path, make);
}

Task<fs::path> ThumbnailCache::provide(const fs::path& kept, const fs::path& gcode, Maker make) {
    // What is ready does not wait behind a large job's thumbnail.
    if (isCurrent(kept, gcode)) {
        return kept;
    }
    const auto makeOnce = [kept, gcode, make = std::move(make)](const WorkContext& work) {
        if (!isCurrent(kept, gcode)) {
            const auto madeFrom = fs::last_write_time(gcode);
            AtomicFile file(kept);
            make(file, work.stop);
            file.commitDurably();
            fs::last_write_time(kept, madeFrom);
        }
        return fs::path(kept);
    };
    return executor_.run(WorkPriority::Reading, makeOnce);
}

}  // namespace spinneret::pipeline
