#pragma once

#include "core/runtime/executor.h"
#include "core/runtime/files.h"
#include "server/model/job_record.h"

namespace spinneret::pipeline {

/// Thumbnails and toolpaths. Each is made when it is first asked for, and kept as a file, whose
/// path is returned. Use it only on the main loop.
class ThumbnailCache {
public:
    explicit ThumbnailCache(Executor& executor) : executor_(executor) {}

    /// The slicer's own, or else one that is drawn from the G-code of the prepared job in `folder`.
    Task<fs::path> thumbnail(const fs::path& folder, const JobRecord& job);
    /// The same for a file in the library. It is kept at `kept`.
    Task<fs::path> thumbnail(const fs::path& file, const analysis::Analysis& analysis,
                             const fs::path& kept);
    Task<fs::path> toolpath(const fs::path& folder, const JobRecord& job);

private:
    using Maker = std::function<void(ByteSink&, const std::stop_token&)>;

    /// `make` runs only if `kept` is missing, or was made from other G-code.
    Task<fs::path> provide(const fs::path& kept, const fs::path& gcode, Maker make);

    Executor& executor_;
};

}  // namespace spinneret::pipeline
