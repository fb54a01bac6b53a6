#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <stop_token>

#include "core/registry/registry.h"
#include "core/runtime/executor.h"
#include "server/pipeline/pipeline.h"
#include "server/pipeline/upload.h"

namespace spinneret::previews {

/// Shows what a generator would make of its inputs, and queues nothing. Use it on the main loop.
class Previews {
public:
    struct Summary {
        double seconds = 0;
        double filamentMm = 0;
        /// Of PLA.
        double grams = 0;
        Warnings warnings;
        settings::Settings settings;
        std::optional<generators::Outline> outline;
        generators::Facts facts;
        std::vector<std::string_view> modelFormats;
    };

    enum class Form { Gcode, Toolpath, Image };

    Previews(Executor& executor, pipeline::Pipeline& pipeline, const ServerConfig& config)
        : executor_(executor), pipeline_(pipeline), config_(config) {}

    // The order's folder must stay until the task is done, and any file is made there.

    /// Quick enough to follow a drag. With `exact`, it takes longer and has the time of the job.
    Task<Summary> summarize(const pipeline::Order& order, bool exact);
    Task<fs::path> write(const pipeline::Order& order, Form form);
    Task<fs::path> writeModel(const pipeline::Order& order, const std::string& format);

    /// How far the preview that is being sliced has come, from 0 to 1.
    std::optional<double> slicing() const {
        const double done = slicing_;
        return done < 0 ? std::nullopt : std::optional(done);
    }

private:
    pipeline::Prepared prepare(pipeline::Order order, const WorkContext& work);
    Summary sumUpSliced(const pipeline::Order& order, bool exact, const WorkContext& work);

    Executor& executor_;
    pipeline::Pipeline& pipeline_;
    const ServerConfig& config_;
    std::atomic<double> slicing_ = -1;
};

}  // namespace spinneret::previews
