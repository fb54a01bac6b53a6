#pragma once

#include <atomic>
#include <map>
#include <stop_token>

#include "core/runtime/executor.h"
#include "core/settings/settings.h"
#include "server/model/json.h"
#include "server/model/server_config.h"
#include "server/pipeline/upload.h"

namespace spinneret::resin {

/// The resin jobs that have been sent for their light-off delays. They are never printed, and last
/// only as long as the daemon. Use it on the main loop.
class Analyses {
public:
    /// A further one takes the place of the oldest that has ended.
    static constexpr std::size_t kMostKept = 8;

    struct Analysis {
        std::int64_t id = 0;
        std::string name;
        /// As JSON: what the child is asked, and what it has found. The last is null until then.
        std::shared_ptr<const Json> task;
        std::shared_ptr<const Json> result;
        Warnings warnings;
        std::string error;
        std::atomic<double> progress = 0;
        std::shared_ptr<pipeline::Upload> upload;
        fs::path scratch;
        std::stop_source stop;

        bool hasEnded() const {
            return result || !error.empty();
        }
    };

    Analyses(Executor& executor, const ServerConfig& config)
        : executor_(executor), config_(config) {}

    /// The upload has a `file` or a `model`, and may have a `config` and `settings`. Throws what
    /// can be seen at once.
    const Analysis& start(const std::shared_ptr<pipeline::Upload>& upload);

    // These throw a Problem if there is no such analysis. The last two also do if it is not done.
    const Analysis& get(std::int64_t id) const;
    void remove(std::int64_t id);
    fs::path map(std::int64_t id, std::int64_t layer) const;
    Task<fs::path> download(std::int64_t id, std::string format);

    const std::map<std::int64_t, std::shared_ptr<Analysis>>& all() const {
        return analyses_;
    }

private:
    const Analysis& requireDone(std::int64_t id) const;
    void makeRoom();
    /// One at a time, since two would share a scratch folder, or keep every video waiting.
    Task<Json> runInTurn(std::function<Json(const WorkContext&)> work, std::stop_source stop);
    Task<> compute(std::shared_ptr<Analysis> analysis);

    Executor& executor_;
    const ServerConfig& config_;
    std::map<std::int64_t, std::shared_ptr<Analysis>> analyses_;
    std::int64_t lastId_ = 0;
    Task<> lastTurn_;
};

}  // namespace spinneret::resin
