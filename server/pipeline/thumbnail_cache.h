#pragma once

#include <functional>
#include <stop_token>

#include "core/runtime/files.h"
#include "core/runtime/workers.h"
#include "server/fleet/job_registry.h"

namespace spinneret::fleet {

/// A job's thumbnail and toolpath. Each is made on a worker when it is first asked for, and kept
/// in the job's folder. Use it only on the main loop.
class ThumbnailCache {
public:
    using Then = std::function<void(Outcome<fs::path>)>;

    ThumbnailCache(EventLoop& loop, JobRegistry& jobs);
    ThumbnailCache(const ThumbnailCache&) = delete;
    ThumbnailCache& operator=(const ThumbnailCache&) = delete;
    ~ThumbnailCache();

    /// The slicer's own picture, or else one that is drawn from the G-code.
    void thumbnail(JobId id, Then then);

    /// The same for a file in the library. It is kept at `kept`.
    void thumbnail(const fs::path& file, const analysis::Analysis& analysis, const fs::path& kept,
                   Then then);

    void toolpath(JobId id, Then then);

private:
    /// `make` runs only if `kept` is missing, or was made from other G-code.
    void provide(const fs::path& kept, const fs::path& gcode, std::function<void(ByteSink&)> make,
                 Then then);

    JobRegistry& jobs_;
    std::stop_source stop_;
    Workers worker_;
};

}  // namespace spinneret::fleet
